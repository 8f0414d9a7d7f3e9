package report

import (
	"fmt"
	"strings"
	"time"

	"slicer/internal/prose"
)

const longestEstimate = 1000 * time.Hour

// ProgressLine is narrower than width, since a line that wraps cannot be erased.
func ProgressLine(label string, done, total int64, elapsed time.Duration, width int) string {
	line := fmt.Sprintf("%s  %s", label, elapsed.Truncate(time.Second))
	if total > 0 {
		share := min(1, float64(done)/float64(total))
		cells := min(30, width/4)
		filled := int(share * float64(cells))
		line = fmt.Sprintf("%s %3d%% %s%s %s", label, int(100*share),
			strings.Repeat("█", filled), strings.Repeat("░", cells-filled), elapsed.Truncate(time.Second))
		if left := elapsed.Seconds() * (1/share - 1); elapsed >= time.Second && left < longestEstimate.Seconds() {
			line += fmt.Sprintf(", about %s left", time.Duration(left+0.5)*time.Second)
		}
	}
	runes := []rune(line)
	return string(runes[:max(0, min(len(runes), width-1))])
}

// GoalLabel names the work of a run that draws until it has an ESS of goal.
func GoalLabel(ess float64, goal int) string {
	if ess == 0 {
		return "sampling to ESS " + prose.Count(goal)
	}
	return fmt.Sprintf("sampling, ESS %s of %s", prose.Count(min(int(ess), goal)), prose.Count(goal))
}
