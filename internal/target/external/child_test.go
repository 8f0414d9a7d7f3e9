//go:build unix

package external

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test binary play a slicer to be killed.
func TestMain(m *testing.M) {
	if os.Args[len(os.Args)-1] != "play-slicer" {
		m.Run()
	} else if child, err := command("echo ready >&2; "+stubborn, Options{Stderr: os.Stdout}).Start(context.Background()); err == nil {
		child.Ask(somePoint)
	}
}

// stubborn ignores its input and polite signals, and has a child of its own.
const stubborn = "trap '' TERM INT HUP; sleep 60 & sleep 60"

func command(line string, o Options) *Command {
	return NewCommand(line, []Input{{Name: "x"}, {Name: "k", Integer: true}}, o)
}

func start(t *testing.T, c *Command) *Child {
	t.Helper()
	child, err := c.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = child.Close() }) // tests that care about this error ask for it first
	return child
}

func wantError(t *testing.T, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: got %v, want an error with %q", what, err, want)
	}
}

var somePoint = []float64{0.1, 3e15}

func TestProtocol(t *testing.T) {
	var stderr strings.Builder
	script := `for a in -inf nan -Infinity NA ' 1e-3\r' '\n2'; do read q; echo "$q" >&2; printf "%b\n" "$a"; done; read q; echo bye >&2`
	child := start(t, command(script, Options{Stderr: &stderr}))
	var got []float64
	for range 6 {
		got = append(got, child.Ask(somePoint))
	}
	if err := errors.Join(child.Err(), child.Close()); err != nil || fmt.Sprint(got) != "[-Inf NaN -Inf NaN 0.001 2]" {
		t.Errorf("answers %v, error %v", got, err)
	}
	if want := strings.Repeat("0.1,3000000000000000\n", 6) + "bye\n"; stderr.String() != want {
		t.Errorf("the program saw %q", stderr.String())
	}
}

func TestFailuresAreExplained(t *testing.T) {
	for script, want := range map[string]string{
		"/no/such/program":                         "cannot run",
		"read q; echo 0; read q; exit 3":           "died (exit status 3) after 1 answer, at x = 0.1, k = 3000000000000000",
		"read q; kill -s KILL $$":                  "died (signal: killed)",
		"read q; echo 0":                           "must keep reading",
		"sleep 60 & exit 4":                        "died (exit status 4)",
		"exec >&-; sleep 60":                       "closed its output",
		"read q; echo loading; sleep 60":           "answered 'loading'",
		"read q; echo '[1] -0.5'":                  "in R, write cat",
		`while read q; do printf '1\n2\n'; done`:   "more lines than it read",
		"while :; do printf xxxxxxxxxxxxxxx; done": "not a number",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			child := start(t, command(script, Options{}))
			child.Ask(somePoint)
			if logp := child.Ask(somePoint); !math.IsInf(logp, -1) {
				t.Errorf("log density %v after a failure", logp)
			}
			wantError(t, script, child.Err(), want)
		})
	}
}

func TestSilenceTimesOutAfterAHint(t *testing.T) {
	for script, want := range map[string]string{
		"sleep 60":                         "--exec-timeout",
		"while :; do echo; done":           "no answer in 500ms",
		"while read q; do :; done; echo 0": "flush",
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			hints := make(chan string, 1)
			built := command(script, Options{Timeout: 500 * time.Millisecond, Note: func(text string) { hints <- text }})
			built.hintAfter = time.Millisecond
			child := start(t, built)
			child.Ask(somePoint)
			wantError(t, script, child.Err(), want)
			if hint := <-hints; !strings.Contains(hint, "flush") {
				t.Errorf("hint %q", hint)
			}
		})
	}
}

func TestPatienceGrowsWithASlowProgram(t *testing.T) {
	for _, test := range []struct{ timeout, slowest, want time.Duration }{
		{0, 0, DefaultTimeout},
		{0, 6 * time.Second, 10 * time.Minute},
		{time.Minute, 6 * time.Second, time.Minute},
		{NoTimeout, 0, math.MaxInt64},
	} {
		c := Child{Command: &Command{timeout: test.timeout}, slowest: test.slowest}
		if got := c.setAlarm(); !c.alarm.Stop() || got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestALeftoverAnswerFailsTheRun(t *testing.T) {
	child := start(t, command("while read q; do echo 0; done; echo -1", Options{}))
	child.Ask(somePoint)
	wantError(t, "Close", child.Close(), "more lines than it read")
}

// lifeSign returns a pipe for a process tree to inherit, and a check that all of the tree has let go of it.
func lifeSign(t *testing.T) (held *os.File, lines *bufio.Reader, allGone func()) {
	t.Helper()
	watched, held, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	return held, bufio.NewReader(watched), func() {
		t.Helper()
		defer closeAll(watched)
		closeAll(held)
		if err := watched.SetReadDeadline(time.Now().Add(30 * time.Second)); err != nil {
			t.Fatal(err)
		}
		if _, err := io.Copy(io.Discard, watched); err != nil {
			t.Errorf("a process survived: %v", err)
		}
	}
}

func TestCancellingEndsTheWaitAndTheProcesses(t *testing.T) {
	t.Parallel()
	held, _, allGone := lifeSign(t)
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	child, err := command(stubborn, Options{Stderr: held, Timeout: NoTimeout}).Start(ctx)
	if err != nil {
		t.Fatal(err)
	}
	child.Ask(somePoint)
	if !errors.Is(child.Err(), context.DeadlineExceeded) {
		t.Errorf("got %v", child.Err())
	}
	allGone()
	if err := child.Close(); err != nil {
		t.Error(err)
	}
}

func TestClosingEndsGrandchildren(t *testing.T) {
	t.Parallel()
	held, _, allGone := lifeSign(t)
	child := start(t, command("sleep 60 & while read q; do echo 0; done", Options{Stderr: held}))
	child.Ask(somePoint)
	if err := child.Close(); err != nil {
		t.Error(err)
	}
	allGone()
}

func TestNothingOutlivesAKilledSlicer(t *testing.T) {
	t.Parallel()
	held, lines, allGone := lifeSign(t)
	slicer := exec.Command(os.Args[0], "play-slicer")
	slicer.Stdout = held
	if err := slicer.Start(); err != nil {
		t.Fatal(err)
	}
	if line, err := lines.ReadString('\n'); line != "ready\n" {
		t.Errorf("got %q, %v", line, err)
	}
	if err := slicer.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if err := slicer.Wait(); err == nil {
		t.Error("it ended before it was killed")
	}
	allGone()
}
