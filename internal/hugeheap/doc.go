// Package hugeheap, when imported, asks Linux to back the first few megabytes of
// the heap with huge pages. A short run spends more time in page faults than in
// sampling, above all in a virtual machine, and this saves a third of them.
//
// Most of those faults come from other packages' initialisers, so this one must
// run first. It does because it imports nothing that needs package os.
package hugeheap
