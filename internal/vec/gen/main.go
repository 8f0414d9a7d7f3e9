// Command gen writes package vec's assembly, and the Go that chooses between it
// and the twins. Each kernel is described once, and emitted for each instruction set.
//
// It is a module of its own so that building slicer does not need avo.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// A kernel is one function of package vec. Its Go twin is name + "Go".
type kernel struct {
	name, params, results string
	// short is the Go condition under which the twin is faster than a call into assembly.
	short string
	// fewWays is how many vectors are interleaved under AVX2, if its registers cannot hold the usual four.
	// As many as fit are best, since a polynomial is one long chain of dependent operations.
	fewWays int
	emit    func(*emitter)
}

type instructionSet struct {
	name  string
	lanes int
}

var (
	avx2   = instructionSet{"AVX2", 4}
	avx512 = instructionSet{"AVX512", 8}
)

const generatedBy = "go generate"

func main() {
	dir := flag.String("dir", "..", "directory of package vec")
	flag.Parse()
	if err := generate(*dir); err != nil {
		log.Fatal(err)
	}
}

func generate(dir string) error {
	kernels := slices.Concat(arithmeticKernels(), elementaryKernels(), reductionKernels(), likelihoodKernels(), logisticKernels(), matrixKernels(), lookupKernels(), logicKernels(), specialKernels())
	files := map[string]func() ([]byte, error){
		"avx2_amd64.s":      func() ([]byte, error) { return assemble(avx2, kernels) },
		"avx512_amd64.s":    func() ([]byte, error) { return assemble(avx512, kernels) },
		"dispatch_amd64.go": func() ([]byte, error) { return dispatchAMD64(kernels) },
		"dispatch_other.go": func() ([]byte, error) { return dispatchOther(kernels) },
	}
	for name, render := range files {
		text, err := render()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if err := os.WriteFile(filepath.Join(dir, name), text, 0o644); err != nil {
			return err
		}
	}
	return nil
}

func assemble(set instructionSet, kernels []kernel) ([]byte, error) {
	context := build.NewContext()
	tables := constantTables{}
	for _, k := range kernels {
		context.Function(k.name + set.name)
		context.Attributes(build.NOSPLIT)
		context.SignatureExpr(fmt.Sprintf("func(%s) %s", k.params, k.results))
		e := &emitter{Context: context, set: set, tables: tables, ways: 1, unroll: 4}
		if k.fewWays > 0 && set == avx2 {
			e.unroll = k.fewWays
		}
		k.emit(e)
		e.VZEROUPPER()
		e.RET()
	}
	file, err := context.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	if set == avx2 {
		if err := checkSixteenRegisters(file); err != nil {
			return nil, err
		}
	}
	return printer.NewGoAsm(printer.Config{Name: generatedBy}).Print(file)
}

// checkSixteenRegisters refuses Y16 and above. avo hands them out when it runs
// short, and the code would then work on a CPU with AVX-512 but crash on others.
func checkSixteenRegisters(file *ir.File) error {
	for _, function := range file.Functions() {
		for _, instruction := range function.Instructions() {
			for _, r := range instruction.Registers() {
				if r.Kind() == reg.KindOpmask || r.Kind() == reg.KindVector && reg.ToPhysical(r).PhysicalIndex() >= 16 {
					return fmt.Errorf("%s needs %s, which AVX2 lacks", function.Name, r.Asm())
				}
			}
		}
	}
	return nil
}
