//go:build !linux

package dataset

import "math"

func roomLeft() float64 { return math.Inf(1) }
