package dataset

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	bufferBytes   = 32 << 10
	byteOrderMark = "\xef\xbb\xbf"
)

// input is a window on a stream of text, decompressed and converted from UTF-16
// or UTF-32 if need be. Parsers look at buf[pos:] and call fill for more.
type input struct {
	name string
	r    io.Reader
	buf  []byte
	pos  int
	size int64 // of the whole stream; 0 if unknown
	read int64
	done bool
	err  error

	stream *stream // nil if the whole table is kept
}

// newInput opens a stream. If it is not text, the error says to save it as what is wanted.
func newInput(r io.Reader, name, wanted string) (*input, error) {
	in := &input{name: name, r: r}
	capacity := int64(bufferBytes)
	if file, ok := r.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
			in.size = info.Size()
			capacity = min(capacity, in.size+bytes.MinRead)
		}
	}
	if in.size > MaxFileBytes {
		return nil, in.tooLarge()
	}
	in.buf = make([]byte, 0, capacity)
	in.fill()
	if hasPrefix(in.buf, "\x1f\x8b") {
		unzipped, err := gzip.NewReader(in.rest())
		if err != nil {
			return nil, readError(name, err)
		}
		in.restart(unzipped)
	}
	if format := binaryFormat(in.buf); format != "" {
		if strings.HasPrefix(format, "compressed") {
			return nil, fmt.Errorf("%s is %s; unpack it, or compress it with gzip", name, format)
		}
		return nil, fmt.Errorf("%s is %s, not text; save it as %s", name, format, wanted)
	}
	if wide := wideEncoding(in.buf); wide != nil {
		in.restart(wide.NewDecoder().Reader(in.rest()))
	}
	for hasPrefix(in.unread(), byteOrderMark) {
		in.pos += len(byteOrderMark)
	}
	if in.err == nil && looksBinary(in.buf) {
		return nil, fmt.Errorf("%s is not a text file; save it as %s", name, wanted)
	}
	return in, in.err
}

func (in *input) unread() []byte { return in.buf[in.pos:] }

// fill reads more after what is unread, which it may move, and reports whether there was any.
func (in *input) fill() bool {
	if in.done {
		return false
	}
	kept := in.unread()
	if len(kept) > MaxRowBytes {
		in.fail(fmt.Errorf("%s has a row or a quoted text longer than the limit of %d MiB; look for an unclosed quote",
			in.name, MaxRowBytes>>20))
		return false
	}
	if len(kept) > cap(in.buf)/2 {
		in.buf = make([]byte, 0, 2*cap(in.buf))
	}
	in.buf, in.pos = append(in.buf[:0], kept...), 0
	// Not io.ReadFull: it would report a truncated gzip stream as it does a short file.
	for len(in.buf) < cap(in.buf) && !in.done {
		n, err := in.r.Read(in.buf[len(in.buf):cap(in.buf)])
		in.buf = in.buf[:len(in.buf)+n]
		in.read += int64(n)
		switch {
		case in.read > MaxFileBytes:
			in.fail(in.tooLarge())
		case errors.Is(err, io.EOF):
			in.done = true
		case err != nil:
			in.fail(readError(in.name, err))
		}
	}
	return len(in.buf) > len(kept)
}

func (in *input) fail(err error) { in.done, in.err = true, err }

func (in *input) tooLarge() error {
	return fmt.Errorf("%s is larger than the limit of %d GiB; keep only the rows and columns that you need",
		in.name, MaxFileBytes>>30)
}

// rest is the whole stream again, for a decoder to read.
func (in *input) rest() io.Reader {
	if in.done {
		return bytes.NewReader(in.buf)
	}
	return io.MultiReader(bytes.NewReader(in.buf), in.r)
}

func (in *input) restart(r io.Reader) {
	*in = input{name: in.name, r: r, buf: make([]byte, 0, bufferBytes), err: in.err}
	in.fill()
}

// shareUsed is the part of the stream that has been parsed.
func (in *input) shareUsed() (share float64, known bool) {
	used := in.read - int64(len(in.unread()))
	return float64(used) / float64(in.size), 0 < used && used <= in.size
}

// projectRows guesses the final number of rows from those read so far, so that
// columns are allocated about once and with little to spare.
func (in *input) projectRows(rows int) int {
	const leastStep, greatestFactor, margin = 64, 32, 1.02
	share, known := in.shareUsed()
	if !known {
		return rows + rows/2 + leastStep
	}
	projected := int(margin * float64(rows) / share)
	if projected > rows*greatestFactor {
		// Too early to trust: stop where the next guess can reach the end.
		projected = min(rows*greatestFactor, 2*projected/greatestFactor)
	}
	return max(projected, rows+rows/8) + leastStep
}

func binaryFormat(head []byte) string {
	for _, format := range [...]struct{ magic, name string }{
		{"PK\x03\x04", "a spreadsheet workbook or a zip archive"},
		{"\xd0\xcf\x11\xe0", "an Excel workbook"},
		{"BZh9", "compressed with bzip2"},
		{"\xfd7zXZ", "compressed with xz"},
		{"\x28\xb5\x2f\xfd", "compressed with zstd"},
		{"PAR1\x15", "a Parquet file"},
		{"ARROW1\x00", "an Arrow file"},
		{"SQLite format 3", "an SQLite database"},
		{"\x89HDF", "an HDF5 file"},
		{"\x93NUMPY", "a NumPy array"},
		{"X\n\x00\x00", "an R data file"},
		{"RDX2\n", "an R data file"},
		{"RDX3\n", "an R data file"},
		{"<stata_dta>", "a Stata file"},
		{"%PDF-", "a PDF document"},
	} {
		if hasPrefix(head, format.magic) {
			return format.name
		}
	}
	return ""
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, and UTF-16 without
// one by the zero bytes of its first two characters.
func wideEncoding(head []byte) encoding.Encoding {
	unmarked := func(zero int) bool {
		return len(head) >= 4 && head[zero] == 0 && head[zero+2] == 0 && head[1-zero] != 0 && head[3-zero] != 0
	}
	switch {
	case hasPrefix(head, "\xff\xfe\x00\x00"), hasPrefix(head, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case hasPrefix(head, "\xff\xfe"), unmarked(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case hasPrefix(head, "\xfe\xff"), unmarked(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// looksBinary allows the few NULs and escapes that exports leave in text.
func looksBinary(head []byte) bool {
	head = head[:min(len(head), 512)]
	controls := 0
	for _, b := range head {
		if b < '\t' || '\r' < b && b < '\x1a' {
			controls++
		}
	}
	return controls > 4 && controls > len(head)/20
}

// toUTF8 reads each byte that is not UTF-8 as Windows-1252, and reports whether
// there was one. Only names and labels depend on the guess, never numbers.
func toUTF8(s string) (text string, guessed bool) {
	if utf8.ValidString(s) {
		return s, false
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if r == utf8.RuneError && size == 1 {
			// The code page's five unassigned bytes must stay distinct.
			if r = charmap.Windows1252.DecodeByte(s[0]); r == utf8.RuneError {
				r = rune(s[0])
			}
		}
		out.WriteRune(r)
		s = s[size:]
	}
	return out.String(), true
}
