package chain

// NewWithDensity lets a test watch the calls of the density.
var NewWithDensity = newChain

// Halt stops the chain at once, as its context would a moment later.
func (c *Chain) Halt() { c.state.Halt() }
