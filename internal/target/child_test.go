//go:build unix

package target

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestMain lets the test binary play the user's program, and a slicer to be killed.
func TestMain(m *testing.M) {
	switch os.Args[len(os.Args)-1] {
	case "play-simulator":
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			logp := 0.0
			for field := range strings.SplitSeq(lines.Text(), ",") {
				x, _ := strconv.ParseFloat(field, 64) // 0 would fail the comparison
				logp -= x * x
			}
			fmt.Println(logp)
		}
	case "play-slicer":
		built, err := Build(Spec{Exec: "echo ready >&2; " + stubborn, Params: []string{"x"}, Stderr: os.Stdout})
		if err == nil {
			if density, err := built.Open(context.Background()); err == nil {
				density.LogDensity([]float64{0})
			}
		}
	default:
		m.Run()
	}
}

// stubborn ignores its input and polite signals, and has a child of its own.
const stubborn = "trap '' TERM INT HUP; sleep 60 & sleep 60"

func external(t *testing.T, spec Spec) *Target {
	t.Helper()
	spec.Params = []string{"x", "int k"}
	return mustBuild(t, spec)
}

var somePoint = []float64{0.1, 3e15}

func TestExternalProgramMatchesFormula(t *testing.T) {
	spec := Spec{Params: []string{"a", "s>0", "0<v[2]<1", "int 0<=k<=3"}, Derives: []string{"d=a*s"}}
	spec.Exec = "'" + os.Args[0] + "' play-simulator"
	program := mustOpen(t, mustBuild(t, spec))
	spec.Exec, spec.LogPDF = "", "-a^2 - s^2 - sum(v^2) - k^2"
	z, row := []float64{0.1, 0, -1, 2, 2.5}, make([]float64, 6)
	if got, want := program.LogDensity(z), mustOpen(t, mustBuild(t, spec)).LogDensity(z); !near(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if program.Row(z, row); row[5] != 0.1 {
		t.Errorf("row %v", row)
	}
	checkProbes(t, program, z, 200)
}

func TestProtocol(t *testing.T) {
	var stderr strings.Builder
	script := `for a in -inf nan -Infinity NA ' 1e-3\r' '\n2'; do read q; echo "$q" >&2; printf "%b\n" "$a"; done; read q; echo bye >&2`
	density := mustOpen(t, external(t, Spec{Exec: script, Stderr: &stderr}))
	var got []float64
	for range 6 {
		got = append(got, density.LogDensity(somePoint))
	}
	if err := errors.Join(density.Err(), density.Close()); err != nil || fmt.Sprint(got) != "[-Inf NaN -Inf NaN 0.001 2]" {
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
			density := mustOpen(t, external(t, Spec{Exec: script}))
			density.LogDensity(somePoint)
			if logp := density.LogDensity(somePoint); !math.IsInf(logp, -1) {
				t.Errorf("log density %v after a failure", logp)
			}
			wantError(t, script, density.Err(), want)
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
			built := external(t, Spec{Exec: script, ExecTimeout: 500 * time.Millisecond, Note: func(text string) { hints <- text }})
			built.command.hintAfter = time.Millisecond
			density := mustOpen(t, built)
			density.LogDensity(somePoint)
			wantError(t, script, density.Err(), want)
			if hint := <-hints; !strings.Contains(hint, "flush") {
				t.Errorf("hint %q", hint)
			}
		})
	}
}

func TestPatienceGrowsWithASlowProgram(t *testing.T) {
	for _, test := range []struct{ timeout, slowest, want time.Duration }{
		{0, 0, DefaultExecTimeout},
		{0, 6 * time.Second, 10 * time.Minute},
		{time.Minute, 6 * time.Second, time.Minute},
		{NoTimeout, 0, math.MaxInt64},
	} {
		c := child{command: &command{timeout: test.timeout}, slowest: test.slowest}
		if got := c.setAlarm(); !c.alarm.Stop() || got != test.want {
			t.Errorf("%+v: got %v", test, got)
		}
	}
}

func TestALeftoverAnswerFailsTheRun(t *testing.T) {
	density := mustOpen(t, external(t, Spec{Exec: "while read q; do echo 0; done; echo -1"}))
	density.LogDensity(somePoint)
	wantError(t, "Close", density.Close(), "more lines than it read")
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
	density, err := external(t, Spec{Exec: stubborn, Stderr: held, ExecTimeout: NoTimeout}).Open(ctx)
	if err != nil {
		t.Fatal(err)
	}
	density.LogDensity(somePoint)
	if !errors.Is(density.Err(), context.DeadlineExceeded) {
		t.Errorf("got %v", density.Err())
	}
	allGone()
	if err := density.Close(); err != nil {
		t.Error(err)
	}
}

func TestClosingEndsGrandchildren(t *testing.T) {
	t.Parallel()
	held, _, allGone := lifeSign(t)
	density := mustOpen(t, external(t, Spec{Exec: "sleep 60 & while read q; do echo 0; done", Stderr: held}))
	density.LogDensity(somePoint)
	if err := density.Close(); err != nil {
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
