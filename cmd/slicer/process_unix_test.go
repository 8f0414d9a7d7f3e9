//go:build unix

package main

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// These tests need what a script cannot do: signals and pipes at a chosen moment.

// endless is a run that only ends when something ends it.
var endless = []string{"sample", "exp(-x^2/2)", "-n", "1e10", "--seed", "1"}

// patience turns a hang into a failure. It does not measure speed.
const patience = 2 * time.Minute

type process struct {
	*exec.Cmd
	stderr strings.Builder
}

func startSlicer(t *testing.T, stdout io.Writer, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), "slicer", args...)}
	p.Dir = t.TempDir()
	p.Env = append(os.Environ(), "TMPDIR="+p.Dir)
	p.Stdout, p.Stderr = stdout, &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	timer := time.AfterFunc(patience, func() { _ = p.Process.Kill() })
	t.Cleanup(func() { timer.Stop() })
	return p
}

// finish waits for the end, and checks the exit code and that no temporary file is left.
func (p *process) finish(t *testing.T, code int) {
	t.Helper()
	if err := p.Wait(); p.ProcessState.ExitCode() != code {
		t.Fatalf("%v, want exit %d\n%s", err, code, &p.stderr)
	}
	if left, _ := os.ReadDir(p.Dir); len(left) > 0 {
		t.Errorf("left %s behind", left[0].Name())
	}
}

func (p *process) signal(t *testing.T, signal os.Signal) {
	t.Helper()
	if err := p.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
}

func pollUntil(t *testing.T, interval time.Duration, done func() bool) {
	t.Helper()
	for start := time.Now(); !done(); time.Sleep(interval) {
		if time.Since(start) > patience {
			t.Fatal("gave up waiting")
		}
	}
}

// interruptedOutput signals two endless chains once the second has had ample time to spill to disk.
func interruptedOutput(t *testing.T, signal os.Signal, name string) (output, stderr string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	p := startSlicer(t, nil, append(endless, "--chains", "2", "--jobs", "2", "-o", path)...)
	pollUntil(t, 2*time.Millisecond, func() bool {
		info, err := os.Stat(path)
		return err == nil && info.Size() > 8<<20
	})
	p.signal(t, signal)
	p.finish(t, exitInterrupted)
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text), p.stderr.String()
}

func TestASignalLeavesEveryDrawOfEveryChain(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		output, stderr := interruptedOutput(t, signal, "draws.csv")
		rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
		if err != nil || !strings.HasSuffix(output, "\n") {
			t.Fatalf("%v: not whole rows: %v", signal, err)
		}
		chain, iteration := 1, 0
		for _, row := range rows[1:] {
			if iteration++; row[2] == "1" && iteration > 1 {
				chain, iteration = chain+1, 1
			}
			if row[1] != strconv.Itoa(chain) || row[2] != strconv.Itoa(iteration) {
				t.Fatalf("%v: row %v stands where draw %d of chain %d should", signal, row, iteration, chain)
			}
		}
		if made := "interrupted; " + strconv.Itoa(len(rows)-1) + " of "; chain != 2 || !strings.Contains(stderr, made) {
			t.Errorf("%v: %d rows of %d chains, but stderr says %q", signal, len(rows)-1, chain, stderr)
		}
	}
}

func TestASignalLeavesValidJSON(t *testing.T) {
	if output, _ := interruptedOutput(t, os.Interrupt, "draws.json"); !json.Valid([]byte(output)) {
		t.Errorf("the output ends in %q", output[len(output)-50:])
	}
}

// The signal is sent the moment the file appears, and many times over, so that
// it sometimes lands before the call that made the file has returned.
func TestASignalInWarmUpLeavesNoNewFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "draws.csv")
	exists := func() bool { _, err := os.Stat(path); return err == nil }
	for range 50 {
		p := startSlicer(t, nil, append(endless, "--warmup", "1e10", "-o", path)...)
		pollUntil(t, 0, exists)
		p.signal(t, os.Interrupt)
		if p.finish(t, exitInterrupted); exists() {
			t.Fatal("an empty file was left")
		}
	}
}

// startInPipe returns the end that a reader such as head would hold.
func startInPipe(t *testing.T, args ...string) (*process, *os.File) {
	t.Helper()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = reader.Close(), writer.Close() })
	return startSlicer(t, writer, args...), reader
}

func TestASignalEndsARunWhoseReaderHasStalled(t *testing.T) {
	t.Parallel()
	p, reader := startInPipe(t, append(endless, "--chains", "2")...)
	if _, err := reader.Read(make([]byte, 1)); err != nil {
		t.Fatal(err)
	}
	time.Sleep(200 * time.Millisecond) // for the pipe to fill
	p.signal(t, syscall.SIGTERM)
	p.finish(t, exitInterrupted)
}

func TestAClosedPipeEndsTheRunSilently(t *testing.T) {
	for name, c := range map[string]struct {
		flags []string
		lines int
	}{
		"while drawing":     {[]string{"--chains", "3"}, 5},
		"in warm-up":        {[]string{"--chains", "3", "--warmup", "1e10"}, 0},
		"before the result": {[]string{"--show", "cost"}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			p, reader := startInPipe(t, append(endless, c.flags...)...)
			for lines, n := bufio.NewScanner(reader), 0; n < c.lines; n++ {
				lines.Scan()
			}
			if err := reader.Close(); err != nil {
				t.Fatal(err)
			}
			if p.finish(t, exitDone); p.stderr.Len() > 0 {
				t.Errorf("stderr: %s", &p.stderr)
			}
		})
	}
}
