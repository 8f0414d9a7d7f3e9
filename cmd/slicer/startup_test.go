package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Go initialises every linked package on every run, and a whole run takes only milliseconds.
func TestPackagesThatSlowStartUpStayOut(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	linked := strings.Fields(string(out))
	if err != nil || !slices.Contains(linked, "github.com/spf13/cobra") {
		t.Fatalf("go list: %v", err)
	}
	for path, cost := range map[string]string{
		"gonum.org/v1/plot": "parses twelve fonts",
		"encoding/gob":      "registers its types by reflection",
		"net/http":          "sets up TLS and HTTP/2",
		"github.com/olekukonko/tablewriter/pkg/twwidth": "allocates a large cache",
	} {
		if slices.Contains(linked, path) {
			t.Errorf("%s is linked, and %s at start-up", path, cost)
		}
	}
}
