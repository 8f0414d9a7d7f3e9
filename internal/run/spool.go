package run

import (
	"errors"
	"fmt"
	"io"
	"os"
)

// A SpoolError is a failure of the folder for temporary files.
type SpoolError struct{ error }

// spool holds the rows of a chain whose turn to be written has not come: in
// memory while they are few, then in a temporary file. Blocks are whole rows,
// and a block that the disk refuses stays in memory, so no row is ever cut.
type spool struct {
	memoryLimit int

	file     *os.File
	fileSize int64
	unlinked bool

	blocks [][]byte // what follows the file's rows
	held   int      // bytes in blocks
}

// add takes ownership of block. It returns an empty buffer that the caller may
// fill next, or nil.
func (s *spool) add(block []byte) ([]byte, error) {
	if len(block) < cap(block)/2 {
		// Do not tie up a whole buffer for the odd row of a slow chain.
		s.blocks = append(s.blocks, append([]byte(nil), block...))
		s.held += len(block)
		return block[:0], s.spillIfLarge()
	}
	s.blocks = append(s.blocks, block)
	s.held += len(block)
	if err := s.spillIfLarge(); err != nil || s.held > 0 {
		return nil, err
	}
	return block[:0], nil
}

func (s *spool) spillIfLarge() error {
	if s.file == nil && s.held <= s.memoryLimit {
		return nil
	}
	if err := s.spill(); err != nil {
		if pathErr, ok := errors.AsType[*os.PathError](err); ok {
			err = pathErr.Err
		}
		return SpoolError{fmt.Errorf("cannot hold its draws in %s until the chains before it finish: %w", os.TempDir(), err)}
	}
	return nil
}

func (s *spool) spill() error {
	if s.file == nil {
		file, err := os.CreateTemp("", "slicer-chain-*")
		if err != nil {
			return err
		}
		// Where an open file can be unlinked, not even a kill leaves it behind.
		s.file, s.unlinked = file, os.Remove(file.Name()) == nil
	}
	for len(s.blocks) > 0 {
		block := s.blocks[0]
		if _, err := s.file.WriteAt(block, s.fileSize); err != nil {
			return err
		}
		s.fileSize += int64(len(block))
		s.held -= len(block)
		s.blocks[0], s.blocks = nil, s.blocks[1:]
	}
	return nil
}

// drain writes everything to w in order, and empties the spool even on failure.
func (s *spool) drain(w io.Writer) error {
	defer s.discard()
	if s.fileSize > 0 {
		const copyBytes = 256 << 10
		if _, err := io.CopyBuffer(w, io.NewSectionReader(s.file, 0, s.fileSize), make([]byte, copyBytes)); err != nil {
			return err
		}
	}
	for _, block := range s.blocks {
		if _, err := w.Write(block); err != nil {
			return err
		}
	}
	return nil
}

func (s *spool) discard() {
	if s.file != nil {
		// The contents are no longer wanted, so neither failure matters.
		_ = s.file.Close()
		if !s.unlinked {
			_ = os.Remove(s.file.Name())
		}
	}
	*s = spool{memoryLimit: s.memoryLimit}
}
