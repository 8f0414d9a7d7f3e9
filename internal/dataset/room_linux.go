package dataset

import (
	"fmt"
	"math"
	"os"
	"syscall"
)

// roomLeft is how many more bytes the process may map under `ulimit -v` and `ulimit -d`.
func roomLeft() float64 {
	var whole, resident, shared, text, library, data float64 // in pages
	statm, err := os.ReadFile("/proc/self/statm")
	if err == nil {
		_, err = fmt.Sscan(string(statm), &whole, &resident, &shared, &text, &library, &data)
	}
	room := math.Inf(1)
	for resource, pages := range map[int]float64{syscall.RLIMIT_AS: whole, syscall.RLIMIT_DATA: data} {
		var limit syscall.Rlimit
		if err == nil && syscall.Getrlimit(resource, &limit) == nil {
			room = min(room, float64(limit.Cur)-pages*float64(os.Getpagesize()))
		}
	}
	return room
}
