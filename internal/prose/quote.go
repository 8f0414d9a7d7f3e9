// Package prose measures, wraps and quotes text for people to read.
package prose

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Quote puts a user's text in quotes for a message, cut short if it is long.
func Quote(text string) string {
	const longest = 60
	if utf8.RuneCountInString(text) > longest {
		text = string([]rune(text)[:longest]) + "..."
	}
	if strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) || r == '\'' }) {
		return fmt.Sprintf("%q", text)
	}
	return "'" + text + "'"
}
