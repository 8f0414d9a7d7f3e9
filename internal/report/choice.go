package report

import (
	"fmt"
	"strings"

	"slicer/internal/chain"
)

// Choice says in a line what an iteration is made of, or gives "" if nothing was chosen.
func Choice(c chain.Choice) string {
	var parts []string
	for _, u := range c.Updates {
		if u.Updates >= 100 {
			parts = append(parts, fmt.Sprintf("%.0f %s", u.Updates, u.Name))
		} else {
			parts = append(parts, fmt.Sprintf("%.2g %s", u.Updates, u.Name))
		}
	}
	if parts == nil {
		return ""
	}
	text := strings.Join(parts, " + ") + " updates a draw"
	if c.NonCentred != nil {
		text += ", non-centred on " + strings.Join(c.NonCentred, ", ")
	}
	return text
}
