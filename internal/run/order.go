package run

import (
	"io"
	"sync"
	"sync/atomic"
)

const (
	// spoolMemory is shared by all waiting chains; the rest goes to disk.
	spoolMemory = 16 << 20
	// leadPerJob bounds how many chains may finish ahead of a slow one, and with
	// that the open files and disk space that they hold.
	leadPerJob = 4
)

// order writes the rows of concurrent chains one whole chain after another.
// There is no writer goroutine: the right to write passes from chain to chain,
// so the chain at the head streams its rows without a copy or a lock.
type order struct {
	out  io.Writer
	lead int
	head atomic.Int64 // index of the chain that may write; changed under mu
	err  error        // the first failed write; belongs to the head

	mu       sync.Mutex
	advanced sync.Cond
	parked   map[int]*spool // chains that finished before their turn
}

// newOrder lets lead chains be under way or waiting at once.
func newOrder(out io.Writer, lead int) *order {
	o := &order{out: out, lead: lead, parked: map[int]*spool{}}
	o.advanced.L = &o.mu
	return o
}

// Write is for the head alone. After one failure nothing more is written, since
// rows that follow a gap would pass for a whole run.
func (o *order) Write(rows []byte) (int, error) {
	if o.err != nil {
		return 0, o.err
	}
	var n int
	n, o.err = o.out.Write(rows)
	return n, o.err
}

// lane is one chain's way to the output.
type lane struct {
	order *order
	index int
	spool spool
}

// enter waits until the chain is close enough to the head to start. Every index
// up to the last one used must enter and leave.
func (o *order) enter(index int) *lane {
	o.mu.Lock()
	defer o.mu.Unlock()
	for index >= int(o.head.Load())+o.lead {
		o.advanced.Wait()
	}
	return &lane{order: o, index: index, spool: spool{memoryLimit: spoolMemory / o.lead}}
}

func (l *lane) isHead() bool { return l.order.head.Load() == int64(l.index) }

// write takes a block of whole rows and returns an empty buffer, or nil.
func (l *lane) write(block []byte) ([]byte, error) {
	if len(block) == 0 {
		return block, nil
	}
	if !l.isHead() {
		return l.spool.add(block)
	}
	l.order.drain(&l.spool)
	_, err := l.order.Write(block)
	return block[:0], err
}

// leave ends the chain. At the head it also writes the chains parked behind it,
// and returns the first error of the output.
func (l *lane) leave() error {
	o := l.order
	o.mu.Lock()
	defer o.mu.Unlock()
	o.parked[l.index] = &l.spool
	if !l.isHead() {
		return nil
	}
	for index := l.index; ; index++ {
		waiting := o.parked[index]
		delete(o.parked, index)
		o.mu.Unlock()
		o.drain(waiting)
		o.mu.Lock()
		err := o.err
		o.head.Add(1)
		o.advanced.Broadcast()
		if o.parked[index+1] == nil {
			return err
		}
	}
}

func (o *order) drain(s *spool) {
	if err := s.drain(o); o.err == nil {
		o.err = err
	}
}
