//go:build unix

package external

import (
	"os"
	"os/exec"
	"syscall"
)

func shellCommand(line string) *exec.Cmd { return exec.Command("/bin/sh", "-c", line) }

// processGroup holds a command and its descendants. Its leader is a guard: a
// shell that waits on a pipe from slicer and kills the group when the pipe
// closes, as it does however slicer ends, even by SIGKILL.
//
// A group of its own also keeps Ctrl-C from the command, so that an interrupted
// run does not end in the command's stack trace.
type processGroup struct {
	guard    *exec.Cmd
	lifeline *os.File
}

const guardScript = `trap '' HUP INT TERM; read -r line; kill -s KILL 0`

func startInGroup(cmd *exec.Cmd) (*processGroup, error) {
	guardEnd, lifeline, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(guardEnd)
	g := &processGroup{guard: shellCommand(guardScript), lifeline: lifeline}
	g.guard.Stdin = guardEnd
	g.guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := g.guard.Start(); err != nil {
		closeAll(lifeline)
		return nil, err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.guard.Process.Pid}
	if err := cmd.Start(); err != nil {
		g.kill()
		return nil, err
	}
	return g, nil
}

// kill must be called only once: when the guard has been waited for, its number may be reused.
func (g *processGroup) kill() {
	_ = syscall.Kill(-g.guard.Process.Pid, syscall.SIGKILL) // fails only if all are gone
	closeAll(g.lifeline)
	_ = g.guard.Wait() // reports the kill
}
