package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/term"

	"slicer/internal/diag"
	"slicer/internal/report"
)

// format is --format, or else what suits the destination.
func (o *output) format() report.Format {
	if format, err := report.ParseFormat(o.app.format); err == nil {
		return format
	}
	switch {
	case o.isTerminal():
		return report.TableFormat
	case strings.EqualFold(filepath.Ext(o.name), ".json"):
		return report.JSON
	}
	return report.CSV
}

// writeTable writes a whole result in the format that the user chose.
func (a *app) writeTable(out *output, table report.Table) error {
	return table.Write(out, out.format(), out.style)
}

func (a *app) writeSummary(out *output, variables []diag.Variable) error {
	return report.WriteSummary(out, variables, out.format(), out.style)
}

// terminalStyle describes w if it is a terminal, and is zero if not.
func terminalStyle(w io.Writer) report.Style {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return report.Style{}
	}
	width, height, err := term.GetSize(int(file.Fd()))
	if err != nil || width == 0 {
		width, height = 80, 24
	}
	return report.TerminalStyle(width, height)
}
