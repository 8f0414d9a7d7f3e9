package mixing

import "slices"

// A log keeps evenly spaced rows, however many it is offered.
type log struct {
	width, capacity int
	stride, offered int
	values          []float64
}

func newLog(width, capacity int) log { return log{width: width, capacity: capacity, stride: 1} }

func (l *log) rows() int { return len(l.values) / l.width }

// due takes an offer, and reports whether to append that row.
func (l *log) due() bool {
	if l.rows() == l.capacity {
		for row := range l.capacity / 2 {
			copy(l.values[row*l.width:][:l.width], l.values[(2*row+1)*l.width:])
		}
		l.values, l.stride = l.values[:l.capacity/2*l.width], 2*l.stride
	}
	l.offered++
	return l.offered&(l.stride-1) == 0
}

func (l *log) reset(rows int) {
	l.values, l.stride, l.offered = slices.Grow(l.values[:0], min(rows, l.capacity)*l.width), 1, 0
}

func (l *log) columns() [][]float64 {
	rows := l.rows()
	all, columns := make([]float64, len(l.values)), make([][]float64, l.width)
	for i := range columns {
		column := all[i*rows:][:rows:rows]
		for row := range column {
			column[row] = l.values[row*l.width+i]
		}
		columns[i] = column
	}
	return columns
}
