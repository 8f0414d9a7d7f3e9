package vec

import "golang.org/x/sys/cpu"

// Below these lengths a Go loop beats the call into assembly.
const (
	// A vector load must wait for recent scalar stores to land, which costs about as much as this many elements.
	shortVector = 12
	// A matrix product pays that once for all its rows.
	shortRow = 4
)

// supported is the best level that both the CPU and the operating system allow.
func supported() level {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return portable
	case x.HasAVX512F && x.HasAVX512DQ && x.HasBMI2:
		return avx512
	}
	return avx2
}
