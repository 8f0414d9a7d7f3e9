package vec

import "golang.org/x/sys/cpu"

// Below these lengths a Go loop beats the call into assembly.
const (
	shortMap = 8 // element-wise arithmetic
	shortSum = 8 // sums and dot products
	shortRow = 4 // the rows of a matrix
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
