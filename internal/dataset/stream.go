package dataset

import (
	"io"
	"os"
)

// batchCells is about how many values a stream holds at once.
const batchCells = 1 << 15

// stream hands a table's rows on as they are read.
type stream struct {
	decimal Decimal
	file    *os.File // nil for a stream of unknown size
	visit   func(batch *Table, share float64) error
}

// Stream is Load for a file whose rows are needed only once. It calls visit at least once, with the
// next rows and the share of the file that has been read, or -1 if that is unknown. The
// table is valid only during the call. An error from visit ends the reading.
func (o Options) Stream(path string, stdin io.Reader, visit func(batch *Table, share float64) error) error {
	r, name, err := open(path, stdin)
	if err != nil {
		return err
	}
	defer closeInput(r, path)
	s := &stream{decimal: o.Decimal, visit: visit}
	s.file, _ = r.(*os.File)
	last, err := o.read(r, name, s)
	if err != nil {
		return err
	}
	return visit(last, 1)
}

// passOn hands on the rows read so far if there are enough, and then forgets them.
func (in *input) passOn(t *Table) error {
	if in.stream == nil || t.Rows*len(t.Columns) < batchCells {
		return nil
	}
	t.decimal = in.stream.decimal
	t.finish()
	err := in.stream.visit(t, in.stream.share(in))
	t.Skipped, t.Rows, t.jumps = t.Skipped+t.Rows, 0, t.jumps[:0]
	for _, c := range t.Columns {
		c.cells, c.labels, c.spelt = c.cells[:0], labels{}, spellings{}
		for m := range c.marks {
			c.marks[m].doubtful, c.marks[m].firstSure = nil, 0
		}
	}
	return err
}

// share goes by the position in the file itself if that is compressed.
func (s *stream) share(in *input) float64 {
	if share, known := in.shareUsed(); known {
		return share
	}
	if s.file == nil {
		return -1
	}
	info, err := s.file.Stat()
	at, seekErr := s.file.Seek(0, io.SeekCurrent)
	if err != nil || seekErr != nil || info.Size() == 0 {
		return -1
	}
	return float64(at) / float64(info.Size())
}
