package vec

import (
	"math/rand/v2"
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// fenced returns a function that gives n floats which end where unreadable memory begins.
func fenced(t *testing.T) func(n int) []float64 {
	size := 16 * os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, 2*size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := unix.Munmap(memory); err != nil {
			t.Error(err)
		}
	})
	if err := unix.Mprotect(memory[size:], unix.PROT_NONE); err != nil {
		t.Fatal(err)
	}
	floats := unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), size/8)
	return func(n int) []float64 { return floats[len(floats)-n:] }
}

func TestKernelsTouchNothingPastTheEnd(t *testing.T) {
	atEachLevel(t, "all", func(t *testing.T, _ *rand.Rand) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		dst, slope, x, y := fenced(t), fenced(t), fenced(t), fenced(t)
		if !panics(func() { sink = Sum(unsafe.Slice(&x(1)[0], 16)) }) {
			t.Fatal("reading past the fence went unnoticed")
		}
		for n := range 80 {
			run := func(name string, f func()) {
				if panics(f) {
					t.Fatalf("%s faults at length %d", name, n)
				}
			}
			for _, c := range mapCases() {
				run(c.name, func() { c.run(dst(n), x(n), y(n)) })
			}
			for _, c := range sumCases() {
				run(c.name, func() { c.run(x(n), y(n)) })
			}
			for _, c := range slopeCases() {
				run(c.name, func() { c.run(dst(n), slope(n), x(n), y(n), y(n)) })
			}
			for _, c := range specialCases() {
				Fill(x(n), 1)
				run(c.name, func() { c.run(dst(n), x(n)) })
			}
			run("Dots", func() { Dots(dst(4), x(n), [][]float64{y(n), y(n), y(n), y(n)}) })
			run("Min", func() { sink = Min(x(n)) })
			run("Max", func() { sink = Max(x(n)) })
			run("MatVec", func() { MatVec(dst(n), y(n*n), x(n)) })
			run("MatTVec", func() { MatTVec(dst(n), y(n*n), x(n)) })
			run("LowerMatVec", func() { LowerMatVec(dst(n), y(n*n), x(n)) })
			run("Combine", func() { Combine(dst(n), 1, x(1), [][]float64{y(n + 3)}, 3) })
		}
	})
}
