package prose

import (
	"fmt"
	"strconv"
	"strings"
)

// Plural counts a regular noun: "1 chain", "20,000 draws".
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
}

// Count writes a count with commas between its thousands.
func Count(count int) string {
	digits := strconv.Itoa(count)
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// List joins names for a message, and counts those past the first few: "a, b and 7 more".
func List(names []string, few int) string {
	var shown []string
	for i, name := range names {
		if i == few && len(names) > few+1 {
			shown = append(shown, fmt.Sprintf("%d more", len(names)-few))
			break
		}
		shown = append(shown, Printable(name))
	}
	last := len(shown) - 1
	if last < 1 {
		return strings.Join(shown, "")
	}
	return strings.Join(shown[:last], ", ") + " and " + shown[last]
}

// FirstFew joins the start of a list that may be long.
func FirstFew(items []string, separator string) string {
	const most = 8
	if len(items) > most+1 {
		items = append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(items, separator)
}
