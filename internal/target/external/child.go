package external

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// Child is one running copy of the user's program. It gets a line of
// comma-separated values, and answers with a line that holds the log density.
//
// The chain's goroutine writes and reads directly. A timeout or a cancellation
// stops the process from another goroutine, which ends any wait.
type Child struct {
	*Command
	process       *process
	ctx           context.Context
	forgetContext func() bool
	answers       *bufio.Reader

	question []byte
	answered int
	slowest  time.Duration
	alarm    *time.Timer
	err      error
	closed   bool
}

// Ask returns the program's log density at x, or -Inf once it has failed.
func (c *Child) Ask(x []float64) float64 {
	if c.err != nil {
		return math.Inf(-1)
	}
	logp, err := c.exchange(x)
	if err != nil {
		c.process.stop(failGrace)
		if c.err = err; c.ctx.Err() != nil {
			c.err = c.ctx.Err()
		}
		return math.Inf(-1)
	}
	c.answered++
	return logp
}

func (c *Child) exchange(x []float64) (float64, error) {
	c.question = c.question[:0]
	for i, value := range x {
		c.question = append(c.appendValue(c.question, i, value), ',')
	}
	c.question[len(c.question)-1] = '\n'

	if c.answered == 0 {
		defer time.AfterFunc(c.hintAfter, c.hint).Stop()
	}
	patience := c.setAlarm()
	began := time.Now()
	// If this fails the program has gone, and what it last printed may say why.
	_, writeErr := c.process.stdin.Write(c.question)
	line, err := c.readLine()
	c.slowest = max(c.slowest, time.Since(began))
	logp, isNumber := parseAnswer(line)

	switch {
	case !c.alarm.Stop():
		return 0, c.silent(x, patience, isNumber && c.answered == 0)
	case len(line) > 0 && !isNumber:
		return 0, c.rubbish(x, line)
	case err != nil || writeErr != nil:
		return 0, c.died(x)
	}
	if extra, _ := c.answers.Peek(c.answers.Buffered()); len(bytes.TrimSpace(extra)) > 0 {
		return 0, c.outOfStep(extra)
	}
	return logp, nil
}

// appendValue writes the shortest text that reads back exactly; an integer has no exponent.
func (c *Child) appendValue(text []byte, i int, value float64) []byte {
	if c.inputs[i].Integer {
		return strconv.AppendInt(text, int64(value), 10)
	}
	return strconv.AppendFloat(text, value, 'g', -1, 64)
}

func (c *Child) setAlarm() time.Duration {
	patience := c.timeout
	if patience == 0 {
		patience = max(DefaultTimeout, patienceFactor*c.slowest)
	} else if patience < 0 {
		patience = math.MaxInt64
	}
	if c.alarm == nil {
		c.alarm = time.AfterFunc(patience, func() { c.process.stop(failGrace) })
	} else {
		c.alarm.Reset(patience)
	}
	return patience
}

// readLine returns the next line that is not blank.
func (c *Child) readLine() ([]byte, error) {
	for {
		line, err := c.answers.ReadSlice('\n')
		if line = bytes.TrimSpace(line); len(line) > 0 || err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// parseAnswer takes the spellings of infinity and NaN that common languages print.
func parseAnswer(line []byte) (logp float64, ok bool) {
	line = bytes.TrimPrefix(line, []byte("\ufeff"))
	logp, err := strconv.ParseFloat(string(line), 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return logp, true
	}
	switch strings.ToLower(string(line)) {
	case "na", "-nan", "+nan", "nan(ind)", "-nan(ind)":
		return math.NaN(), true
	case "-∞":
		return math.Inf(-1), true
	}
	return 0, false
}

// Err is the program's failure, if it has failed.
func (c *Child) Err() error { return c.err }

// Close ends the program, and checks that it had no answer left over, which
// would mean that every answer had been matched to the wrong question.
func (c *Child) Close() error {
	if c.closed {
		return nil
	}
	c.closed = true
	defer c.forgetContext()
	leftover := make(chan []byte)
	go func() {
		line, _ := c.readLine()
		line = bytes.Clone(line)
		_, _ = io.Copy(io.Discard, c.answers) // so that the program never blocks on a full pipe
		leftover <- line
	}()
	c.process.stop(closeGrace)
	line := <-leftover
	c.process.release()
	if _, isNumber := parseAnswer(line); isNumber && c.err == nil && c.ctx.Err() == nil && c.answered > 0 {
		c.err = c.outOfStep(line)
		return c.err
	}
	return nil
}
