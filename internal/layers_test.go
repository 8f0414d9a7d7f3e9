// Package internal holds only the tests of how its packages fit together.
package internal

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// layers run from the bottom up. A package may import only from lower layers.
// A folder that is not listed belongs to the listed one above it.
var layers = [][]string{
	{"prose", "guard", "special", "cost", "exact", "manpage", "testmodels"},
	{"vec", "sampler", "dataset", "columns", "corpus"},
	{"diag", "loo"},
	{"formula", "tuning", "drawfile"},
	{"target"},
	{"remark"},
	{"kernel"},
	{"explore"},
	{"propriety"},
	{"tuning/adapt"},
	{"chain"},
	{"run", "bench"},
	{"predict"},
	{"report"},
	{"report/figure"},
	{"report/paper"},
}

// onlyFor names the one importer of a package that the rest must not depend on.
var onlyFor = map[string]string{"bench": "report/paper", "testmodels": ""}

// mayNameFlags are those that word messages, those that parse input and so know
// the remedy for a fault in it, and corpus, which runs the command.
var mayNameFlags = []string{"report", "report/figure", "report/paper", "target", "formula", "dataset", "predict", "corpus"}

// place finds the entry of layers that a folder belongs to. The layer is -1 if there is none.
func place(folder string) (entry string, layer int) {
	for ; folder != "."; folder = path.Dir(folder) {
		if layer := slices.IndexFunc(layers, func(l []string) bool { return slices.Contains(l, folder) }); layer >= 0 {
			return folder, layer
		}
	}
	return "", -1
}

func mayImport(importer, imported string) bool {
	from, upper := place(importer)
	to, lower := place(imported)
	if only, restricted := onlyFor[to]; restricted && from != only && from != to {
		return false
	}
	return from == to || lower < upper
}

// eachSource visits the files that are not tests, for every platform.
func eachSource(t *testing.T, visit func(name string, file *ast.File)) {
	t.Helper()
	seen := 0
	err := filepath.WalkDir(".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.SkipObjectResolution)
		if err == nil {
			seen++
			visit(filepath.ToSlash(name), file)
		}
		return err
	})
	if err != nil || seen == 0 {
		t.Fatalf("read %d files: %v", seen, err)
	}
}

func TestImportsFlowOneWay(t *testing.T) {
	eachSource(t, func(name string, file *ast.File) {
		if _, layer := place(path.Dir(name)); layer < 0 {
			t.Errorf("%s is in no layer; add its package to the table", name)
			return
		}
		for _, spec := range file.Imports {
			if imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), "slicer/internal/"); ours && !mayImport(path.Dir(name), imported) {
				t.Errorf("%s must not import %s", name, imported)
			}
		}
	})
}

func TestTheLayersForbidTheKnownTangles(t *testing.T) {
	for importer, all := range map[string][]string{
		"run": {"report"}, "drawfile": {"report"}, "report/figure": {"bench"}, "bench": {"run", "report"},
		"kernel": {"explore", "propriety", "tuning/adapt", "chain"}, "tuning/geometry": {"kernel"},
	} {
		for _, imported := range all {
			if mayImport(importer, imported) {
				t.Errorf("%s may import %s", importer, imported)
			}
		}
	}
}

func TestFlagsAreNamedOnlyWhereMessagesAreWorded(t *testing.T) {
	flag := regexp.MustCompile(`(^|[\s(])(--[a-z]{2,}|-[noq]\b)`)
	eachSource(t, func(name string, file *ast.File) {
		if entry, _ := place(path.Dir(name)); slices.Contains(mayNameFlags, entry) {
			return
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if text, _ := strconv.Unquote(literal.Value); flag.MatchString(text) {
					t.Errorf("%s names a flag in %s; return a typed error or fact, and word it in report", name, literal.Value)
				}
			}
		}
	})
}
