package report

import (
	"math"
	"strings"
)

// appendCSVText writes an RFC 4180 field. Text that a spreadsheet would run as
// a formula gets a leading apostrophe.
func appendCSVText(buf []byte, text string) []byte {
	if isSpreadsheetFormula(text) {
		text = "'" + text
	}
	if !strings.ContainsAny(text, ",;\"\r\n\t") && strings.TrimSpace(text) == text {
		return append(buf, text...)
	}
	buf = append(buf, '"')
	buf = append(buf, strings.ReplaceAll(text, `"`, `""`)...)
	return append(buf, '"')
}

func isSpreadsheetFormula(text string) bool {
	text = strings.TrimLeft(text, " ")
	return text != "" && strings.IndexByte("=+-@\t\r\n", text[0]) >= 0
}

func appendCSVHeader(buf []byte, columns []string) []byte {
	for i, name := range columns {
		if i > 0 {
			buf = append(buf, ',')
		}
		buf = appendCSVText(buf, name)
	}
	return append(buf, '\n')
}

// appendJSONText writes a JSON string. Invalid UTF-8 becomes U+FFFD.
func appendJSONText(buf []byte, text string) []byte {
	const hex = "0123456789abcdef"
	buf = append(buf, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			buf = append(buf, '\\', byte(r))
		case r < ' ' || r == 0x7f:
			buf = append(buf, '\\', 'u', '0', '0', hex[r>>4], hex[r&15])
		default:
			buf = append(buf, string(r)...)
		}
	}
	return append(buf, '"')
}

// appendJSONNumber writes NaN as null. JSON has no infinity, and many parsers
// refuse 1e999, so the infinities are the strings "Inf" and "-Inf".
func appendJSONNumber(buf []byte, x float64) []byte {
	switch {
	case math.IsNaN(x):
		return append(buf, "null"...)
	case math.IsInf(x, 0):
		return append(appendNumber(append(buf, '"'), x), '"')
	}
	return appendNumber(buf, x)
}

// jsonKeys is the text that comes before each value of an object.
func jsonKeys(columns []string) []string {
	keys := make([]string, len(columns))
	opening := byte('{')
	for i, name := range columns {
		keys[i] = string(appendJSONText([]byte{opening}, name)) + ":"
		opening = ','
	}
	return keys
}
