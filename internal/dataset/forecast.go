package dataset

import (
	"bytes"
	"fmt"
	"io"
)

// These forecasts spare the user a wait, and the memory, when a file of known
// size is past the limit on values.

// roomyCells is a number of values too small to be worth a check of the memory.
const roomyCells = 1 << 20

// checkRoom refuses to allocate so many values past a cap on memory, at which
// Go's runtime would end the process with a stack trace.
func checkRoom(name string, cells int) error {
	// The heap maps a little more than it hands out, in large steps.
	const cellBytes, heapStep = 9, 128 << 20
	if cells < roomyCells || roomLeft() > float64(cells)*cellBytes+heapStep {
		return nil
	}
	return fmt.Errorf("%s has too many values for this process's cap on memory; raise it with ulimit, or keep only the rows and columns that you need", name)
}

// projectedCells is the final number of values if the rest of the file is like
// its start, or 0 if there is no telling yet.
func (t *Table) projectedCells(in *input) float64 {
	const fairSample = 100_000
	cells := float64(t.Rows * len(t.Columns))
	if share, known := in.shareUsed(); known && cells >= fairSample {
		return cells / share
	}
	return 0
}

// isBoundToOverflow allows for later rows that are longer than the first.
func (t *Table) isBoundToOverflow(in *input) bool {
	const margin = 1.5
	return t.projectedCells(in) > margin*MaxCells
}

// hasTooManyLines settles the nearer cases for delimited text. The projection
// must agree, since blank lines and line ends inside quotes make no rows.
func (t *Table) hasTooManyLines(in *input, limit float64) bool {
	const margin = 1.02
	file, ok := in.r.(io.ReaderAt)
	return ok && t.projectedCells(in) > margin*limit &&
		estimateLines(file, in.size)*float64(len(t.Columns)) > margin*limit
}

// estimateLines counts line ends in windows spread over the whole file.
func estimateLines(file io.ReaderAt, size int64) float64 {
	const windows, windowBytes = 256, 16 << 10
	window := make([]byte, windowBytes)
	lines, sampled := 0, 0
	for i := range int64(windows) {
		n, _ := file.ReadAt(window, i*size/windows) // the reading proper reports any failure
		lines += bytes.Count(window[:n], []byte("\n"))
		sampled += n
	}
	return float64(size) * float64(lines) / float64(max(sampled, 1))
}
