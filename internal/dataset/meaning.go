package dataset

import (
	"fmt"
	"math"
	"strings"
)

// cellCounts holds the numbers of each kind of cell in a column that has labels.
type cellCounts struct {
	numbers, decorated, booleans, words int // cells; placeholders count as none of these
	distinctWords                       int
	firstLabel                          int // the first cell that is no number and no placeholder
}

type labelKind uint8

const (
	word labelKind = iota
	placeholder
	boolean
	decorated
)

func kindOf(label string) labelKind {
	if _, ok := parseBoolean(label); ok {
		return boolean
	}
	switch {
	case isPlaceholder(label):
		return placeholder
	case isDecoratedNumber(label):
		return decorated
	}
	return word
}

func (c *Column) countCells() cellCounts {
	count := cellCounts{firstLabel: -1}
	kinds := make([]labelKind, len(c.labels.ends))
	for i := range kinds {
		if kinds[i] = kindOf(c.labels.at(i)); kinds[i] == word {
			count.distinctWords++
		}
	}
	for row, cell := range c.cells {
		index, ok := labelIndex(cell)
		if !ok {
			if !math.IsNaN(cell) {
				count.numbers++
			}
			continue
		}
		switch kinds[index] {
		case placeholder:
			continue
		case boolean:
			count.booleans++
		case decorated:
			count.decorated++
		case word:
			count.words++
		}
		if count.firstLabel < 0 {
			count.firstLabel = row
		}
	}
	return count
}

// IsText reports whether the column holds names of groups, not numbers or
// booleans. Numbers with a few unreadable cells are not text.
func (c *Column) IsText() bool {
	if c.isFactor || len(c.labels.ends) == 0 {
		return c.isFactor
	}
	count := c.countCells()
	amounts := count.numbers + count.decorated
	if count.words == 0 || amounts >= count.words+count.booleans {
		return false
	}
	// Many different numbers beside one word ("censored") are still measurements.
	distinct := map[uint64]bool{}
	for _, cell := range c.cells {
		if !math.IsNaN(cell) {
			if distinct[math.Float64bits(cell)] = true; len(distinct) > count.distinctWords {
				return false
			}
		}
	}
	return true
}

// Numbers returns the cells, with NaN for a missing one and 1 and 0 for
// booleans. Any other text is an error at its first cell. The caller must not
// change the result.
func (c *Column) Numbers() ([]float64, error) {
	if c.fault != nil {
		return nil, c.fault
	}
	if len(c.labels.ends) == 0 {
		return c.cells, nil
	}
	count := c.countCells()
	if count.words+count.decorated > 0 || count.booleans > 0 && count.numbers > 0 {
		return nil, c.unreadable(count)
	}
	meanings := make([]float64, len(c.labels.ends))
	for i := range meanings {
		value, ok := parseBoolean(c.labels.raw(i))
		if meanings[i] = value; !ok {
			meanings[i] = math.NaN()
		}
	}
	values := make([]float64, len(c.cells))
	for row, cell := range c.cells {
		if index, ok := labelIndex(cell); ok {
			cell = meanings[index]
		}
		values[row] = cell
	}
	return values, nil
}

func (c *Column) unreadable(count cellCounts) error {
	row := count.firstLabel
	text := c.Text(row)
	remedy := "correct it, or write NA if it is missing"
	switch {
	case isDecoratedNumber(text):
		remedy = "write plain numbers such as -1234.5, with no units, brackets or other signs; if these are groups, write factor(" + c.formulaName() + ")"
	case strings.HasPrefix(text, "#"):
		remedy = "it looks like a spreadsheet error: mend it, or write NA if the value is missing"
	case count.numbers == 0:
		remedy = "this column must hold numbers"
	case row == 0 && !c.table.isObject && count.words+count.booleans == 1:
		remedy = "correct it, or delete the row if it holds units or a second header"
	case count.words > count.numbers/4:
		remedy += "; if these are groups, write factor(" + c.formulaName() + ")"
	}
	return c.errorAt(row, quote(text)+" is not a number; "+remedy)
}

// doubtAbout returns a note if the levels suggest that the user did not mean these groups.
func (c *Column) doubtAbout(levels []string, order string) string {
	withDigit, booleans := 0, 0
	hasNumber := false
	for _, level := range levels {
		if level != "" && level[0]-'0' <= 9 {
			withDigit++
		}
		hasNumber = hasNumber || isNumber(level)
		if _, ok := parseBoolean(level); ok && len(level) > 1 {
			booleans++
		}
	}
	doubt := c.doubtAboutLabels(levels)
	if doubt == "" && !c.isFactor && (hasNumber || withDigit > len(levels)/2 || booleans > 1) {
		return fmt.Sprintf("%s is text, so it counts as groups 0 to %d in %s (%s is 0), not as amounts, dates or yes/no",
			c.title(), len(levels)-1, order, quote(levels[0]))
	}
	return doubt
}

// doubtAboutLabels returns a note if some labels may be misspelt or misread.
func (c *Column) doubtAboutLabels(levels []string) string {
	folded := make(map[string]string, len(levels))
	for _, level := range levels {
		key := strings.ToLower(level)
		if twin, ok := folded[key]; ok {
			return fmt.Sprintf("%s has the groups %s and %s, which differ only in case", c.title(), quote(twin), quote(level))
		}
		folded[key] = level
	}
	if _, guessed := toUTF8(string(c.labels.text)); guessed {
		return fmt.Sprintf("the labels of %s are not UTF-8 and were read as Windows-1252; if they look wrong, save the file as UTF-8", c.title())
	}
	return ""
}
