package formula

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"slicer/internal/formula/graph"
	"slicer/internal/formula/syntax"
)

// Excerpt is a part of a formula, and where it starts. File is "" for a flag.
type Excerpt struct {
	Text         string // as typed, on one line, and shortened if long
	File         string
	Line, Column int
	Hint         string // a better way to write it, or ""
}

// place is the piece of a formula that made a node of the graph.
type place struct {
	src  *Source
	tree *syntax.Node
}

// notePlace gives a piece of the formula in hand the nodes that have none yet.
func (l *lowerer) notePlace(tree *syntax.Node) {
	if len(l.places) == l.b.Count() {
		return
	}
	if l.placed == nil || *l.placed != l.src {
		l.placed = new(l.src)
	}
	for len(l.places) < l.b.Count() {
		l.places = append(l.places, place{l.placed, tree})
	}
}

func (p *Program) placeOf(n *graph.Node) place { return p.places[min(n.ID, len(p.places)-1)] }

func (p place) excerpt() Excerpt {
	const room = 70
	text := []rune(p.src.Text)
	start, end := extent(text, p.tree)
	shown := []rune(strings.Join(strings.Fields(string(text[start:end])), " "))
	if len(shown) > room {
		shown = []rune(string(shown[:room/3]) + " ... " + string(shown[len(shown)-2*room/3:]))
	}
	line, column := p.src.position(text, start)
	return Excerpt{Text: string(shown), File: p.src.File, Line: line, Column: column}
}

// position returns the line and column of a rune of the source's text.
func (src Source) position(text []rune, at int) (line, column int) {
	line, column = max(src.Line, 1), max(src.Column, 1)
	for _, r := range text[:at] {
		if column++; r == '\n' {
			line, column = line+1, 1
		}
	}
	return line, column
}

// extent returns the runes that a piece covers: from its first token to its
// last, widened until the brackets match.
func extent(text []rune, tree *syntax.Node) (start, end int) {
	start, end = min(tree.Start(), len(text)), min(lastToken(tree), len(text))
	text = slices.Concat(text[:start], withoutQuotedText(text[start:]))
	// A name, a number or a label. Compiled here, since start-up must not pay for it.
	token := regexp.MustCompile("^(`_*`|\"_*\"|'_*'|[0-9.]+[eE][-+]?[0-9]+|[#\\pL\\pN_.]+|.)")
	end += utf8.RuneCountInString(token.FindString(string(text[end:])))
	depth, lowest := 0, 0
	for _, r := range text[start:end] {
		depth += nesting(r)
		lowest = min(lowest, depth)
	}
	for open := depth - lowest; open > 0 && end < len(text); end++ {
		open += nesting(text[end])
	}
	for ; lowest < 0 && start > 0; start-- {
		lowest += nesting(text[start-1])
	}
	return start, end
}

// withoutQuotedText puts underscores between quotes, where a bracket is no bracket.
func withoutQuotedText(text []rune) []rune {
	masked := slices.Clone(text)
	var quote rune
	escaped := false
	for i, r := range text {
		switch {
		case quote == 0 && strings.ContainsRune("`\"'", r):
			quote = r
		case r == quote && !escaped:
			quote = 0
		case quote != 0:
			masked[i], escaped = '_', r == '\\' && !escaped && quote != '`'
		}
	}
	return masked
}

func lastToken(n *syntax.Node) int {
	at := n.At
	for _, arg := range n.Args {
		if arg != nil {
			at = max(at, lastToken(arg))
		}
	}
	return at
}

func nesting(r rune) int {
	switch r {
	case '(', '[', '{':
		return 1
	case ')', ']', '}':
		return -1
	}
	return 0
}
