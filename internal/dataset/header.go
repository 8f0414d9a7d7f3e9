package dataset

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// header says how a delimited file's cells map to columns.
type header struct {
	names    []string // one for each cell of a row; "" for row names and other unnamed cells
	line     int      // rows start after this line
	titles   int      // lines with content that were skipped above it
	absent   bool     // a bare list of numbers
	doubtful bool     // it may be a row of data
	// bareRowNames marks row names that only a short header gives away.
	bareRowNames bool
}

// findHeader picks the row of names from above the first row of data.
func (s sample) findHeader(file string) (header, error) {
	if len(s.rows) == 0 {
		return header{}, fmt.Errorf("%s is empty", file)
	}
	start, hasNumbers := s.firstDataRow()
	best, bestScore, gap := -1, 0, false
	for i, row := range s.rows[:start] {
		gap = gap || row.afterBlank
		// A title is set off by a blank row; units come straight under the names.
		if score := row.nameScore(); score > bestScore || score == bestScore && gap && score > 0 && hasNumbers {
			best, bestScore, gap = i, score, false
		}
		if !hasNumbers && bestScore > s.width/2 {
			break
		}
	}
	if best >= 0 && (len(s.rows[best].cells) >= s.width-1 || start == best+1 && !s.rows[start%len(s.rows)].hasLabel()) {
		return s.headerAt(best), nil
	}
	return s.headerAmongData(min(start, len(s.rows)-1), file)
}

// firstDataRow finds the first row with numbers where the later rows have
// theirs. In a table of text alone, it returns the number of rows.
func (s sample) firstDataRow() (index int, hasNumbers bool) {
	votes := make([]int, s.width)
	for _, row := range s.rows[len(s.rows)/2:] {
		for i, cell := range row.cells[:min(len(row.cells), s.width)] {
			if isNumber(cell) {
				votes[i] += 2
			} else if isLabel(cell) {
				votes[i]--
			}
		}
	}
	for index, row := range s.rows {
		numbers, labels := 0, 0
		for i, cell := range row.cells[:min(len(row.cells), s.width)] {
			if votes[i] > 0 && isNumber(cell) {
				numbers++
			} else if votes[i] > 0 && isLabel(cell) {
				labels++
			}
		}
		// "Rows,120" above a wider table is a detail of the export.
		filled := len(row.cells) - countEmpty(row.cells)
		isDetail := filled <= 2 && s.width > 2 && isLabel(row.cells[0]) && s.namesFollow(index)
		if numbers > 0 && labels == 0 && !isDetail {
			return index, true
		}
	}
	return len(s.rows), false
}

// namesFollow reports whether a full row of names comes after this row, and none before.
func (s sample) namesFollow(index int) bool {
	return slices.IndexFunc(s.rows, func(row sampleRow) bool { return row.nameScore() >= s.width }) > index
}

func countEmpty(cells []string) (count int) {
	for _, cell := range cells {
		if cell == "" {
			count++
		}
	}
	return count
}

func (row sampleRow) hasLabel() bool { return slices.ContainsFunc(row.cells, isLabel) }

// nameScore counts the row's different names. The cell above row names counts as one.
func (row sampleRow) nameScore() int {
	names := map[string]bool{}
	for _, cell := range row.cells {
		if isLabel(cell) {
			names[cell] = true
		}
	}
	if len(names) > 0 && row.cells[0] == "" {
		return len(names) + 1
	}
	return len(names)
}

func (s sample) headerAt(index int) header {
	row, body := s.rows[index], s.rows[index+1:]
	h := header{names: row.cells, line: row.line, titles: index}
	endsWithValue := func(row sampleRow) bool { return row.cells[len(row.cells)-1] != "" }
	if len(h.names) == s.width-1 && s.hasRowNames(body) && slices.ContainsFunc(body, endsWithValue) {
		h.names = append([]string{""}, h.names...) // R's write.table puts nothing above row names
		h.bareRowNames = !body[0].firstQuoted
	}
	return h
}

// headerAmongData handles a file with no row of names above the row at index.
func (s sample) headerAmongData(index int, file string) (header, error) {
	first := s.rows[index]
	if h, ok := s.commentedHeader(first.line); ok {
		return h, nil
	}
	if s.width == 1 {
		return header{names: []string{nameFromFile(file)}, absent: true}, nil
	}
	if countsFromZero(first.cells) {
		return s.headerAt(index), nil
	}
	if first.hasLabel() || first.cells[0] == "" {
		h := s.headerAt(index) // such as "country,2019,2020"
		h.doubtful = true
		return h, nil
	}
	return header{}, fmt.Errorf("%s, line %d: expected the names of the columns, but found numbers; add a header row such as x,y",
		file, first.line)
}

// commentedHeader finds names on the comment line above the data, where NumPy writes them.
func (s sample) commentedHeader(dataLine int) (header, bool) {
	for _, row := range s.comments {
		if row.line != dataLine-1 {
			continue
		}
		names := slices.Clone(row.cells)
		if names[0] = strings.TrimLeft(names[0], "# "); names[0] == "" && s.separator == ' ' {
			names = names[1:]
		}
		isSentence := s.width == 1 && strings.Contains(row.cells[0][min(2, len(row.cells[0])):], " ")
		return header{names: names, line: row.line}, len(names) == s.width && !isSentence
	}
	return header{}, false
}

// countsFromZero recognises the names that pandas gives to unnamed columns.
func countsFromZero(cells []string) bool {
	if cells[0] != "" {
		return false
	}
	for i, cell := range cells[1:] {
		if cell != strconv.Itoa(i) {
			return false
		}
	}
	return true
}

// nameFromFile names a bare list of numbers: heights for heights.txt.
func nameFromFile(file string) string {
	stem, _, _ := strings.Cut(filepath.Base(file), ".")
	if file == StdinName || stem == "" || isNumber(stem) {
		return "x"
	}
	return stem
}
