package assist

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
)

// A Candidate is a name that can be typed.
type Candidate struct{ Text, Kind, Signature string }

// placeholder makes an identifier of the name being typed, even an empty one.
const placeholder = "ǂǂ"

// Complete returns the names that fit at offset, and what has been typed of
// them. Case is ignored when nothing matches as typed.
func Complete(scope *check.Scope, text string, offset int) (candidates []Candidate, typed string) {
	start := syntax.NameStart(text, offset)
	typed = text[start:offset]
	all := map[string]Candidate{}
	withProbe(scope, text[:offset]+placeholder+text[offset:], start, offset+len(placeholder), func(p *probe) {
		add := func(objects []types.Object) {
			for _, obj := range objects {
				name := syntax.Plain(obj.Name())
				if name != syntax.ImpliedPackage && !catalog.Deprecated(obj) {
					all[name] = Candidate{name, Kind(obj), TypeText(obj)}
				}
			}
		}
		if selector := p.selector(); selector != nil {
			add(check.Members(p.info, selector.X))
			return
		}
		for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
			all[keyword.String()] = Candidate{Text: keyword.String(), Kind: "keyword"}
		}
		for _, name := range catalog.PreloadedNames() {
			if path, _ := catalog.Preloaded(name); !catalog.DeprecatedPackage(path) {
				all[name] = Candidate{Text: name, Kind: "module"}
			}
		}
		add(p.visible(scope))
		add(p.literalFields())
	})
	for _, fold := range []func(string) string{func(s string) string { return s }, strings.ToLower} {
		for _, name := range slices.Sorted(maps.Keys(all)) {
			if strings.HasPrefix(fold(name), fold(typed)) {
				candidates = append(candidates, all[name])
			}
		}
		if len(candidates) > 0 {
			break
		}
	}
	return candidates, typed
}

// visible returns the names in scope at the identifier, the innermost last.
func (p *probe) visible(scope *check.Scope) []types.Object {
	var objects []types.Object
	add := func(s *types.Scope, isLocal bool) {
		for _, name := range s.Names() {
			obj := s.Lookup(name)
			if token.IsIdentifier(syntax.Plain(name)) && !strings.Contains(name, placeholder) && (!isLocal || obj.Pos() < p.id.Pos()) {
				objects = append(objects, obj)
			}
		}
	}
	add(types.Universe, false)
	for _, obj := range scope.All() {
		objects = append(objects, obj)
	}
	add(p.pkg.Scope(), false)
	for _, node := range p.path {
		switch fn := node.(type) {
		case *ast.FuncDecl:
			node = fn.Type
		case *ast.FuncLit:
			node = fn.Type
		}
		if s := p.info.Scopes[node]; s != nil {
			add(s, true)
		}
	}
	return objects
}

// literalFields returns the fields of the struct literal that the identifier stands in.
func (p *probe) literalFields() []types.Object {
	literal, ok := p.path[len(p.path)-1].(*ast.CompositeLit)
	if !ok || p.info.TypeOf(literal) == nil {
		return nil
	}
	var fields []types.Object
	if record, ok := p.info.TypeOf(literal).Underlying().(*types.Struct); ok {
		for field := range record.Fields() {
			if isVisible(field) {
				fields = append(fields, field)
			}
		}
	}
	return fields
}
