// Package prose measures, wraps and quotes text for people to read.
package prose

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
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

// Nearest returns the word that typed is a slip or a prefix of, or "".
func Nearest(typed string, words []string) string {
	const longestWord = 40
	if len(typed) > longestWord {
		return ""
	}
	best, bestDistance := "", min(len(typed)/2, 2)+1
	for _, word := range words {
		distance := levenshtein.ComputeDistance(strings.ToLower(typed), strings.ToLower(word))
		if len(typed) >= 3 && strings.HasPrefix(word, typed) {
			distance = 0
		}
		if distance < bestDistance {
			best, bestDistance = word, distance
		}
	}
	return best
}
