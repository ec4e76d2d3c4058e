package catalog

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"testing"
)

func TestDeprecationIsAParagraph(t *testing.T) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", `package p
type New struct{ Kept, Gone int }
func (*New) Method() {}
type Old struct{ Field int }
func Mentions() {}`, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("p", files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	const names = "\fMentions\nMentions says\nDeprecated: in mid-paragraph.\n" +
		"\fNew\nNew is new.\n\fNew.Gone\nDeprecated: use Kept.\n\fNew.Kept\nkept\n" +
		"\fNew.Method\nMethod does it.\n\nDeprecated: do not.\n" +
		"\fOld\nOld is old.\n\nDeprecated: use New.\n\fOld.Field\na field\n"
	for packageDoc, want := range map[string][]string{
		"\f\nPackage p is fine.\n":                   {"Mentions", "New", "New.Kept"},
		"\f\nPackage p is not.\n\nDeprecated: no.\n": nil,
	} {
		x := newIndex()
		x.add(pkg, []byte(packageDoc+names))
		var got []string
		for _, entry := range x.current {
			got = append(got, entry.Name)
		}
		if !slices.Equal(got, want) || x.deprecatedPackages["p"] != (want == nil) {
			t.Errorf("%q: offered %v, want %v", packageDoc, got, want)
		}
		for _, name := range []string{"New.Gone", "New.Method", "Old"} {
			if !x.deprecated[Lookup(pkg, name)] {
				t.Errorf("%s is not deprecated", name)
			}
		}
	}
}
