// Package report turns results into what the user reads: tables, CSV, JSON,
// the terminal screen and the wording of warnings about the draws.
package report

import (
	"fmt"
	"os"
	"strings"
)

// Format is a value of --format.
type Format int

// The output formats.
const (
	TableFormat Format = iota
	CSV
	JSON
)

// Formats lists the values of --format.
func Formats() []string { return []string{"table", "csv", "json"} }

func (f Format) String() string { return Formats()[f] }

// ParseFormat reads a value of --format.
func ParseFormat(name string) (Format, error) {
	for i, known := range Formats() {
		if strings.EqualFold(name, known) {
			return Format(i), nil
		}
	}
	return 0, fmt.Errorf("unknown format %q: use table, csv or json", name)
}

// Style describes where a table is shown. The zero value is 80 columns without colour.
type Style struct {
	Color  bool
	Width  int
	Height int // rows for the one-screen report; 0 means 24
}

// TerminalStyle is the style for a terminal of this size, coloured unless the
// environment says otherwise.
func TerminalStyle(width, height int) Style {
	color := os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"
	return Style{Color: color, Width: width, Height: height}
}

func (s Style) width() int {
	if s.Width <= 0 {
		return 80
	}
	return s.Width
}

// Select Graphic Rendition codes.
const (
	bold = "1"
	blue = "34"
)

func (s Style) paint(code, text string) string {
	if !s.Color || code == "" || text == "" {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}
