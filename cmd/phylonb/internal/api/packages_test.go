package api

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

type importer map[string]*types.Package

func (known importer) Import(path string) (*types.Package, error) { return known[path], nil }

// featuresOf lists the package p. The source before a ¶ is that of an internal package, "in".
func featuresOf(t *testing.T, source string, released []string) []string {
	t.Helper()
	known := importer{}
	check := func(path, source string) *types.Package {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, source, 0)
		if err != nil {
			t.Fatal(err)
		}
		pkg, err := (&types.Config{Importer: known}).Check(modulePrefix+path, files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		return pkg
	}
	if inner, outer, ok := strings.Cut(source, "¶"); ok {
		known["in"] = check("p/internal/in", "package in;"+inner)
		source = `import "in";` + outer
	}
	return Packages([]*types.Package{check("p", "package p;"+source)}, released)
}

func TestBreaksAreFound(t *testing.T) {
	for _, change := range [][2]string{
		{"func F() {}", ""},
		{"func F(int) {}", "func F(int, ...int) {}"},
		{"func F(...int) {}", "func F([]int) {}"},
		{"func F() (x int) { return }", "func F() (x int64) { return }"},
		{"func F[T any](T) {}", "func F[T comparable](T) {}"},
		{"func F[T ~int | string](T) {}", "func F[T int | string](T) {}"},
		{"func F(chan int) {}", "func F(<-chan int) {}"},
		{"const C = 1", "const C = 2"},
		{"const C = 0.1234567891", "const C = 0.1234567892"},
		{"const C = 1", "const C int = 1"},
		{"var V map[string][2]int", "var V map[string][3]int"},
		{"type T int", "type T string"},
		{"type T int", "type T = int"},
		{"type T[A any] []A", "type T[A, B any] []A"},
		{"type T int; type U int", "type T int; type U = T"},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}"},
		{"type T struct{ A, b int }", "type T struct{ A, b uint }"},
		{"type T struct{ A, b int }", "type T struct{ A int; b []int }"},
		{"type T struct{ A, B int }", "type T struct{ B, A int }"},
		{"type T struct{ A int }", "type T struct{ A, B int }"},
		{"type T struct{ A int }", "type T struct{ A, b int }"},
		{"type T struct{ A, b int }", "type T struct{ e }; type e struct{ A int }"},
		{"type T struct{ *e }; type e struct{ A int }", "type T struct{ *e }; type e struct{}"},
		{"type T struct{ e }; type e int; func (e) M() {}", "type T struct{ e }; type e int"},
		{"type I interface{ M() }", "type I interface{ M(); N() }"},
		{"type I interface{ M() }", "type I interface{ M(); n() }"},
		{"type I interface{ M(); n() }", "type I interface{ M(); N(); n() }"},
		{"type I interface{ M() }", "type I interface{ M() int }"},
		{"var V t; type t int; func (t) M() {}", "var V t; type t int"},
		{"type T int; func (T) M() {}", "type T int ¶ type T = in.T"},
		{"type T struct{ A int }", "type T struct{ A, B int } ¶ type T = in.T"},
	} {
		released := featuresOf(t, change[0], nil)
		if len(Broken(released, featuresOf(t, change[1], released))) == 0 {
			t.Errorf("no break found from %q to %q", change[0], change[1])
		}
	}
}

func TestCompatibleChangesPass(t *testing.T) {
	for _, change := range [][2]string{
		{"func F() {}", "func F() {}; func G() {}; type T int; const C = 1"},
		{"func F[T any](a T, b byte) {}", "func F[U interface{}](x U, y uint8) {}"},
		{"type T int", "type T int; func (T) M() {}"},
		{"type T int; func (*T) M() {}", "type T int; func (T) M() {}"},
		{"type T struct{ A, b int }", "type T struct{ C, A, d int }"},
		{"type T struct{ a []int }", "type T struct{ a int }"},
		{"type T struct{ e }; type e struct{ A int }", "type T struct{ A, b int }"},
		{"type T struct{ a int }; func (T) M() {}", "type T struct{ e }; type e int; func (e) M() {}"},
		{"type I interface{ M(); n() }", "type I interface{ M(); o(int) }"},
		{"type T int; func F(T) {}", "type New int; type T = New; func F(New) {}"},
		{"type T[A any] []A; var V T[int]", "type U[A any] []A ¶ type T[A any] = in.U[A]; var V in.U[int]"},
		{
			"type T struct{ Next *T }; func (*T) M(T) {}; func F([]T) {}",
			"type U struct{ Next *U }; func (*U) M(U) {} ¶ type A = in.U; type T = in.U; func F([]in.U) {}",
		},
	} {
		released := featuresOf(t, change[0], nil)
		if broken := Broken(released, featuresOf(t, change[1], released)); len(broken) > 0 {
			t.Errorf("from %q to %q is said to break %q", change[0], change[1], broken)
		}
	}
}

func TestAReleaseIsRecordedOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "v1.txt")
	if err := Record(path, []string{"pkg b", "pkg a"}); err != nil {
		t.Fatal(err)
	}
	if Record(path, []string{"pkg a"}) == nil {
		t.Error("a release was recorded again")
	}
	if got, err := Read(path); err != nil || !slices.Equal(got, []string{"pkg a", "pkg b"}) {
		t.Errorf("read %q, %v", got, err)
	}
}
