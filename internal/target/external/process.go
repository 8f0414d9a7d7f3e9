package external

import (
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"
)

// process is a shell command and everything that it starts, joined to slicer by two pipes.
type process struct {
	stdin, stdout *os.File
	kill          func()
	killGroup     func()
	killed        atomic.Bool // it had to be, so its status says nothing
	exited        chan struct{}
	status        *os.ProcessState // set before exited is closed
}

func startProcess(line string, stderr io.Writer) (*process, error) {
	childIn, stdin, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer closeAll(childIn)
	stdout, childOut, err := os.Pipe()
	if err != nil {
		closeAll(stdin)
		return nil, err
	}
	defer closeAll(childOut)

	cmd := shellCommand(line)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = childIn, childOut, stderr
	cmd.WaitDelay = failGrace // a grandchild may hold stderr open
	group, err := startInGroup(cmd)
	if err != nil {
		closeAll(stdin, stdout)
		return nil, err
	}
	p := &process{stdin: stdin, stdout: stdout, killGroup: sync.OnceFunc(group.kill), exited: make(chan struct{})}
	p.kill = func() {
		p.killed.Store(true)
		p.killGroup()
		_ = cmd.Process.Kill() // in case it has left the group; it may well be dead already
	}
	go func() {
		_ = cmd.Wait() // the status tells all
		p.status = cmd.ProcessState
		p.killGroup()
		// A daemon that has left the group may still hold the pipes. They have
		// no deadlines on Windows, where nothing can leave.
		deadline := time.Now().Add(failGrace)
		_, _ = stdin.SetWriteDeadline(deadline), stdout.SetReadDeadline(deadline)
		close(p.exited)
	}()
	return p, nil
}

// stop ends the input, and kills what is still running after the grace period.
// It returns the exit status, or nil if the process had to be killed. Any
// goroutine may call it, any number of times.
func (p *process) stop(grace time.Duration) *os.ProcessState {
	timer := time.AfterFunc(grace, p.kill)
	defer timer.Stop()
	closeAll(p.stdin)
	<-p.exited
	if p.killed.Load() {
		return nil
	}
	return p.status
}

// release frees the output pipe, once it has been read to its end.
func (p *process) release() { closeAll(p.stdout) }

func closeAll(pipes ...*os.File) {
	for _, pipe := range pipes {
		_ = pipe.Close() // a pipe has no unwritten data to lose
	}
}
