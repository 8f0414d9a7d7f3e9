package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

// startInTerminal gives slicer an 80 × 24 terminal, and returns the side that shows what it writes.
func startInTerminal(t *testing.T, env string, args ...string) (*exec.Cmd, *os.File) {
	t.Helper()
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	if err != nil {
		t.Skip("no pseudo-terminals:", err)
	}
	t.Cleanup(func() { _ = screen.Close() })
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	fd := int(screen.Fd())
	check(unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	check(unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 80}))
	number, err := unix.IoctlGetInt(fd, unix.TIOCGPTN)
	check(err)
	terminal, err := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	check(err)

	cmd := exec.CommandContext(t.Context(), "slicer", append([]string{"sample", "exp(-x^2/2)", "--seed", "4242"}, args...)...)
	cmd.Env = append(os.Environ(), "TERM=xterm", "NO_COLOR=", env)
	cmd.Stdout, cmd.Stderr = terminal, terminal
	check(cmd.Start())
	check(terminal.Close())
	return cmd, screen
}

func inTerminal(t *testing.T, env string, args ...string) string {
	t.Helper()
	cmd, screen := startInTerminal(t, env, args...)
	text, _ := io.ReadAll(screen) // ends in EIO when slicer exits
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	// A loaded machine may have had time to show progress first.
	parts := strings.Split(string(text), eraseLine)
	return strings.ReplaceAll(parts[len(parts)-1], "\r\n", "\n")
}

func checkScreen(t *testing.T, text string) {
	t.Helper()
	for _, want := range []string{"4242", "ess_bulk", "lazy", "5.41", "█"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
	if lines := strings.Count(text, "\n"); lines >= 24 {
		t.Errorf("%d lines do not fit", lines)
	}
}

func TestATerminalGetsOneScreen(t *testing.T) {
	plain := inTerminal(t, "NO_COLOR=1")
	checkScreen(t, plain)
	if strings.Contains(plain, "\x1b") || !strings.Contains(inTerminal(t, "NO_COLOR="), "\x1b[") {
		t.Error("colour does not follow NO_COLOR")
	}
}

func TestATerminalGetsTheScreenWhileAFileGetsTheDraws(t *testing.T) {
	path := filepath.Join(t.TempDir(), "draws.csv")
	checkScreen(t, inTerminal(t, "NO_COLOR=1", "-o", path))
	draws, err := os.ReadFile(path)
	if err != nil || string(draws) != inTerminal(t, "NO_COLOR=1", "--format", "csv") || strings.Count(string(draws), "\n") != 1001 {
		t.Errorf("the file differs from --format csv (%v)", err)
	}
	if text := inTerminal(t, "NO_COLOR=1", "-o", path, "--quiet"); text != "" {
		t.Errorf("--quiet printed %q", text)
	}
}

func TestLongWorkShowsProgressAndCtrlCShowsTheScreen(t *testing.T) {
	t.Parallel()
	cmd, screen := startInTerminal(t, "NO_COLOR=1", "-n", "1e10")
	var seen strings.Builder
	for !strings.Contains(seen.String(), "0%") {
		if _, err := io.CopyN(&seen, screen, 1); err != nil {
			t.Fatalf("no bar in %q", &seen)
		}
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(screen)
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted {
		t.Fatal(err)
	}
	_, after, erased := strings.Cut(string(rest), eraseLine)
	if !erased || !strings.Contains(after, "ess_bulk") || !strings.Contains(after, "note: interrupted") {
		t.Errorf("after Ctrl-C: %q", rest)
	}
}
