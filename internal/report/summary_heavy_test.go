package report

import (
	"testing"

	"slicer/internal/diag"
)

func TestAHeavyTailLeavesTheLowerQuantilesTheirDigits(t *testing.T) {
	row := SummaryTable([]diag.Summary{{Mean: 7e21, SD: 2e23, Q5: 1.671, Median: 1024.3, Q95: 2.68e11}}).Rows[0]
	if got := row[3].String() + " " + row[4].String(); got != "1.67 1024" {
		t.Errorf("q5 and the median are shown as %s", got)
	}
}
