// Package dataset reads CSV, TSV and JSON as people really save them.
//
// A file is streamed once into one float64 a cell. What a column means
// (numbers, booleans, groups) is decided only when it is asked for, so a fault
// in a column that nobody uses never matters.
package dataset

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Limits on one file, well above real use.
const (
	MaxFileBytes = 4 << 30
	MaxCells     = 200_000_000
	MaxColumns   = 250_000
	MaxRowBytes  = 16 << 20
	MaxJSONDepth = 32
)

// StdinName is what messages call the file "-".
const StdinName = "standard input"

// Decimal settles whether the mark in a cell such as 2.404 or 2,404 is a decimal
// mark or groups thousands, in a column whose other cells do not tell.
type Decimal string

// The values of --decimal. With none, the rest of the file is the evidence.
const (
	DecimalPoint Decimal = "point"
	DecimalComma Decimal = "comma"
)

// Options are the user's word on what a file leaves in doubt.
type Options struct{ Decimal Decimal }

// Load is Options.Load with no options.
func Load(path string, stdin io.Reader) (*Table, error) { return Options{}.Load(path, stdin) }

// Read is Options.Read with no options.
func Read(r io.Reader, name string) (*Table, error) { return Options{}.Read(r, name) }

// Load reads the file at path, or stdin if path is "-".
func (o Options) Load(path string, stdin io.Reader) (*Table, error) {
	file, name, err := open(path, stdin)
	if err != nil {
		return nil, err
	}
	defer closeInput(file, path)
	return o.Read(file, name)
}

// Read reads one table, whose format is told from its content. Messages call it name.
func (o Options) Read(r io.Reader, name string) (*Table, error) { return o.read(r, name, nil) }

func (o Options) read(r io.Reader, name string, batches *stream) (*Table, error) {
	in, err := newInput(r, name, "CSV")
	if err != nil {
		return nil, err
	}
	in.stream = batches
	read := readDelimited
	if startsAsJSON(in.unread(), name) {
		read = readJSON
	}
	table, err := read(in)
	if in.err != nil {
		// Input that was cut short explains whatever the parser made of it.
		return nil, in.err
	}
	if err != nil {
		return nil, err
	}
	table.decimal = o.Decimal
	table.finish()
	return table, nil
}

// LoadText returns a text file of at most limit bytes (stdin if path is "-") as
// UTF-8 with "\n" line ends, and the name that messages should call it.
func LoadText(path string, stdin io.Reader, limit int) (text, name string, err error) {
	file, name, err := open(path, stdin)
	if err != nil {
		return "", "", err
	}
	defer closeInput(file, path)
	in, err := newInput(file, name, "plain text")
	if err != nil {
		return "", "", err
	}
	for more := true; more && len(in.unread()) <= limit; {
		more = in.fill()
	}
	if in.err != nil {
		return "", "", in.err
	}
	if len(in.unread()) > limit {
		return "", "", fmt.Errorf("%s is larger than the limit of %d bytes", name, limit)
	}
	text, _ = toUTF8(string(in.unread()))
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), name, nil
}

func open(path string, stdin io.Reader) (r io.Reader, name string, err error) {
	if path == "-" {
		if stdin == nil {
			stdin = strings.NewReader("")
		}
		return stdin, StdinName, nil
	}
	file, err := os.Open(path)
	if err != nil {
		if strings.Contains(path, "://") {
			return nil, "", fmt.Errorf("cannot read %s: download it first, or pipe it in and give - as the file", path)
		}
		if strings.Contains(path, ".csv,") || strings.Contains(path, ".json,") {
			return nil, "", fmt.Errorf("%w; give each file separately", readError(path, err))
		}
		return nil, "", readError(path, err)
	}
	return file, path, nil
}

func closeInput(r io.Reader, path string) {
	if file, ok := r.(*os.File); ok && path != "-" {
		_ = file.Close() // only read, so there is nothing to lose
	}
}

func readError(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

func startsAsJSON(head []byte, name string) bool {
	const space = " \t\r\n"
	head = bytes.TrimLeft(head, space)
	for hasPrefix(head, codeFence) || hasPrefix(head, "//") {
		end := bytes.IndexAny(head, "\r\n")
		if end < 0 {
			return false
		}
		head = bytes.TrimLeft(head[end:], space)
	}
	switch {
	case len(head) == 0:
		return false
	case head[0] == '{', strings.EqualFold(filepath.Ext(name), ".json") && (head[0] == '[' || head[0] == '/'):
		return true
	case head[0] == '[':
		// A header such as "[id],mass" is not JSON.
		rest := bytes.TrimLeft(head[1:], space)
		return len(rest) == 0 || strings.IndexByte(`{[]"-0123456789`, rest[0]) >= 0
	}
	return false
}

// codeFence surrounds text copied from a README or a chat.
const codeFence = "```"

func hasPrefix(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}
