package main

import (
	"runtime"
	"time"
)

// spareCoreDelay spares short runs the change, which itself costs a millisecond or two.
const spareCoreDelay = 100 * time.Millisecond

// restSpareCores keeps Go to the cores that chains use, until the result is called.
// The runtime wakes a spare one at every preemption, which in a virtual machine
// takes a tenth of a run's time.
func restSpareCores(busy int) (restore func()) {
	if busy >= runtime.GOMAXPROCS(0) {
		return func() {}
	}
	before := make(chan int, 1)
	timer := time.AfterFunc(spareCoreDelay, func() { before <- runtime.GOMAXPROCS(busy) })
	return func() {
		if !timer.Stop() {
			runtime.GOMAXPROCS(<-before)
		}
	}
}
