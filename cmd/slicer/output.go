package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"time"

	"slicer/internal/report"
)

// output is a destination that is opened before the work, so that a bad path
// fails early, but not changed until the first write, so that a run with no
// result leaves an old file as it was and no new one behind. It is not buffered.
type output struct {
	app     *app
	name    string // for messages
	writer  io.Writer
	info    fs.FileInfo  // nil unless writer is a file
	owned   *os.File     // nil for stdout
	style   report.Style // zero unless writer is a terminal
	size    int64        // bytes written
	rowsEnd int64        // of which whole lines
	failed  error        // of a write
	created bool
	written atomic.Bool
	closed  atomic.Bool
}

// openOutput opens the destination of the result: -o, or else stdout. inputs
// are the files that the command reads, which it refuses to overwrite. Outputs
// are closed, and the error reported, when the command returns.
func (a *app) openOutput(inputs ...string) (*output, error) {
	if a.outputPath == "" || a.outputPath == "-" {
		return a.openStdout(), nil
	}
	return a.openFile("-o", a.outputPath, inputs...)
}

func (a *app) openStdout() *output {
	out := a.plainStdout()
	a.adopt(out)
	return out
}

// plainStdout is for text that is no result, such as help.
func (a *app) plainStdout() *output {
	return &output{app: a, name: "standard output", writer: a.stdout, info: statStream(a.stdout)}
}

// openFile opens the file that a flag such as --plot names, as openOutput does for -o.
func (a *app) openFile(flag, path string, inputs ...string) (*output, error) {
	out := &output{app: a, name: path}
	info, err := os.Stat(path)
	if err == nil {
		if err := a.refuseOverwrite(flag, path, info, inputs); err != nil {
			return nil, badUsage(err)
		}
		// Opening /dev/stdout anew would lose the shell's `>>`.
		if sameFile(info, statStream(a.stdout)) {
			return a.openStdout(), nil
		}
	}
	out.created = errors.Is(err, fs.ErrNotExist)
	if err != nil || info.Mode().IsRegular() { // a named pipe may wait for its reader for ever
		a.opening.Lock()
		defer a.opening.Unlock()
	}
	out.owned, err = os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, out.explain(err)
	}
	out.writer, out.info = out.owned, statStream(out.owned)
	a.adopt(out)
	return out, nil
}

// refuseOverwrite compares files, not names, so that links are seen through.
func (a *app) refuseOverwrite(flag, path string, info fs.FileInfo, inputs []string) error {
	if !info.Mode().IsRegular() {
		return nil
	}
	for _, input := range inputs {
		read, _ := os.Stat(input) // an unreadable input is its reader's to report
		if input == "-" {
			read, input = statStream(a.stdin), "on stdin"
		}
		if sameFile(info, read) {
			return fmt.Errorf("%s %s would overwrite the input %s; choose another name", flag, path, input)
		}
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, other := range a.outputs {
		if sameFile(info, other.info) {
			return fmt.Errorf("%s %s is the file that the result goes to; choose another name", flag, path)
		}
	}
	return nil
}

func sameFile(a, b fs.FileInfo) bool { return a != nil && b != nil && os.SameFile(a, b) }

func statStream[Stream any](stream Stream) fs.FileInfo {
	if file, ok := any(stream).(*os.File); ok {
		if info, err := file.Stat(); err == nil {
			return info
		}
	}
	return nil
}

func (a *app) adopt(out *output) {
	out.style = terminalStyle(out.writer)
	a.mu.Lock()
	defer a.mu.Unlock()
	a.outputs = append(a.outputs, out)
	if file, ok := out.writer.(*os.File); ok && out.info != nil && out.info.Mode()&fs.ModeNamedPipe != 0 {
		out.watchPipe(file)
	}
}

// pipeCheckInterval is how soon a closed pipe is noticed while nothing is being written.
const pipeCheckInterval = 100 * time.Millisecond

// watchPipe ends the run when the reader leaves, even during a long warm-up.
func (o *output) watchPipe(pipe *os.File) {
	time.AfterFunc(pipeCheckInterval, func() {
		switch {
		case o.closed.Load():
		case readerHasLeft(pipe):
			o.app.stop(errClosedPipe)
		default:
			o.watchPipe(pipe)
		}
	})
}

func (o *output) Write(p []byte) (int, error) {
	if !o.written.Swap(true) && o.isOwnFile() && o.info.Size() > 0 {
		if err := o.owned.Truncate(0); err != nil {
			return 0, o.explain(err)
		}
	}
	if o.isTerminal() {
		o.app.mu.Lock()
		defer o.app.mu.Unlock()
		o.app.bar.eraseLocked()
	}
	o.app.atReader.Store(o.info == nil || !o.info.Mode().IsRegular())
	n, err := o.writer.Write(p)
	o.app.atReader.Store(false)
	o.app.writes.Add(1)
	if last := bytes.LastIndexByte(p[:n], '\n'); last >= 0 {
		o.rowsEnd = o.size + int64(last) + 1
	}
	o.size += int64(n)
	if err == nil {
		return n, nil
	}
	o.dropPartialRow()
	o.failed = o.explain(err)
	return n, o.failed
}

// dropPartialRow undoes the end of a failed write, since a number cut short by a
// full disk would read back as another number. It counts back from the file's
// end, as the shell's `>>` may have put other text first.
func (o *output) dropPartialRow() {
	file, isFile := o.writer.(*os.File)
	info := statStream(file)
	if !isFile || info == nil || !info.Mode().IsRegular() || o.size == o.rowsEnd {
		return
	}
	if at, err := file.Seek(0, io.SeekCurrent); err != nil || at != info.Size() {
		return // what follows is not ours to cut
	}
	if end := info.Size() - (o.size - o.rowsEnd); file.Truncate(end) == nil {
		o.size = o.rowsEnd
		_, _ = file.Seek(end, io.SeekStart) // or the next writer would leave a hole
	}
}

func (o *output) isTerminal() bool { return o.style.Width > 0 }

func (o *output) isOwnFile() bool {
	return o.owned != nil && o.info != nil && o.info.Mode().IsRegular()
}

// Close may be called early, to say that the result is complete, and again.
func (o *output) Close() error {
	if o.closed.Swap(true) || o.owned == nil {
		return nil
	}
	err := o.owned.Close()
	o.removeIfUnwritten()
	return o.explain(err)
}

func (o *output) removeIfUnwritten() {
	if !o.created || o.written.Load() {
		return
	}
	// Through a dangling link, what was created is the link's target.
	if path, err := filepath.EvalSymlinks(o.name); err == nil {
		_ = os.Remove(path) // at worst an empty file stays
	}
}

// explain words an I/O error for the user. It keeps nil.
func (o *output) explain(err error) error {
	if err == nil {
		return nil
	}
	if isClosedPipe(err) {
		return errClosedPipe
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write to %s: the folder %s does not exist", o.name, filepath.Dir(o.name))
	}
	return fmt.Errorf("cannot write to %s: %w", o.name, err)
}

func (a *app) openOutputs() []*output {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.outputs
}

func (a *app) hasOutputs() bool { return len(a.openOutputs()) > 0 }

func (a *app) closeOutputs() error {
	var errs []error
	for _, out := range a.openOutputs() {
		errs = append(errs, out.Close())
	}
	return errors.Join(errs...)
}

func (a *app) removeUnwritten() {
	for _, out := range a.openOutputs() {
		out.removeIfUnwritten()
	}
}
