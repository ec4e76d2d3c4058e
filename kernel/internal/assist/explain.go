package assist

import (
	"fmt"
	"go/doc/comment"
	"go/types"
	"slices"
	"strings"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/check"
	"github.com/phylonb/phylonb/kernel/internal/syntax"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

// Explain returns the declaration and doc comment of the name at offset or,
// failing that, of a function whose call is open there or has just ended.
func Explain(scope *check.Scope, text string, offset int) (explanation string, found bool) {
	for _, at := range slices.Concat([]int{offset}, syntax.OpenCalls(text[:offset]), syntax.OpenCalls(strings.TrimSuffix(text[:offset], ")"))) {
		start, end := syntax.NameStart(text, at), syntax.NameEnd(text, at)
		if start == end {
			continue
		}
		withProbe(scope, text, start, end, func(p *probe) {
			if obj := p.object(); obj != nil {
				explanation, found = p.explain(scope, obj), true
			}
		})
		if found {
			break
		}
	}
	return explanation, found
}

func (p *probe) object() types.Object {
	if obj := p.info.ObjectOf(p.id); obj != nil {
		return obj
	}
	// Go has no expression T.M for a field, or for a method of *T, but help does.
	if selector := p.selector(); selector != nil && p.info.Types[selector.X].IsType() {
		obj, _, _ := types.LookupFieldOrMethod(p.info.TypeOf(selector.X), true, p.pkg, p.id.Name)
		return obj
	}
	if path, ok := catalog.Preloaded(p.id.Name); ok && p.selector() == nil {
		if pkg, err := catalog.Import(path); err == nil {
			return types.NewPkgName(0, nil, p.id.Name, pkg)
		}
	}
	return nil
}

func (p *probe) explain(scope *check.Scope, obj types.Object) string {
	sections := []string{declaration(obj)}
	if doc := p.doc(scope, obj); doc != "" {
		sections = append(sections, formatted(doc))
	}
	// A variable is best explained by its type.
	if named := namedOf(obj.Type()); named != nil && named.Obj().Pkg() != nil {
		if _, isVariable := obj.(*types.Var); isVariable && typekey.IsUsers(obj) {
			sections = append(sections, formatted(p.doc(scope, named.Obj())))
		}
		if _, isType := obj.(*types.TypeName); isType || typekey.IsUsers(obj) {
			sections = append(sections, memberList(named))
		}
	}
	return strings.Join(slices.DeleteFunc(sections, func(s string) bool { return s == "" }), "\n\n")
}

func namedOf(t types.Type) *types.Named {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	named, _ := types.Unalias(t).(*types.Named)
	return named
}

// declaration writes obj as its own package declares it.
func declaration(obj types.Object) string {
	within := func(pkg *types.Package) string {
		if pkg == obj.Pkg() {
			return ""
		}
		return asWritten(pkg)
	}
	switch obj := obj.(type) {
	case *types.PkgName:
		return fmt.Sprintf("package %s // import %q", obj.Imported().Name(), obj.Imported().Path())
	case *types.Const:
		return fmt.Sprintf("%s = %v", syntax.Plain(types.ObjectString(obj, within)), obj.Val())
	case *types.TypeName:
		if _, isStruct := obj.Type().Underlying().(*types.Struct); isStruct {
			return "type " + obj.Name() + " struct"
		}
	}
	return syntax.Plain(types.ObjectString(obj, within))
}

func (p *probe) doc(scope *check.Scope, obj types.Object) string {
	switch obj := obj.(type) {
	case *types.PkgName:
		return catalog.Doc(obj.Imported().Path(), "")
	case *types.Builtin:
		return builtinDocs[obj.Name()]
	}
	switch {
	case obj.Pkg() == nil:
		return ""
	case typekey.IsUsers(obj):
		return scope.Doc(obj)
	}
	name := obj.Name()
	if owner := p.owner(obj); owner != nil {
		name = owner.Obj().Name() + "." + name
	}
	return catalog.Doc(obj.Pkg().Path(), name)
}

// owner returns the type that declares a method or a field.
func (p *probe) owner(obj types.Object) *types.Named {
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		return namedOf(fn.Signature().Recv().Type())
	}
	if field, ok := obj.(*types.Var); ok && field.IsField() {
		for _, name := range obj.Pkg().Scope().Names() {
			t, isType := obj.Pkg().Scope().Lookup(name).(*types.TypeName)
			if !isType {
				continue
			}
			if record, ok := t.Type().Underlying().(*types.Struct); ok && slices.Contains(slices.Collect(record.Fields()), field) {
				return namedOf(t.Type())
			}
		}
	}
	return nil
}

// formatted wraps a doc comment and drops the brackets of its links.
func formatted(doc string) string {
	parser := comment.Parser{LookupSym: func(_, _ string) bool { return true }, LookupPackage: catalog.Preloaded}
	printer := comment.Printer{TextCodePrefix: "    "}
	return strings.TrimRight(string(printer.Text(parser.Parse(doc))), "\n")
}

func memberList(t *types.Named) string {
	var lines []string
	for _, member := range check.MembersOf(t) {
		signature, isMethod := strings.CutPrefix(TypeText(member), "func")
		if _, isField := member.(*types.Var); isField || !isMethod {
			signature = " " + TypeText(member)
		}
		lines = append(lines, "    "+member.Name()+signature)
	}
	if len(lines) == 0 {
		return ""
	}
	return "Fields and methods:\n" + strings.Join(lines, "\n")
}

var builtinDocs = map[string]string{
	"append":  "append(xs, x, y) returns the slice xs with x and y added at its end. Keep the result: xs = append(xs, x).",
	"cap":     "cap(xs) is the length that the slice xs can grow to without being copied.",
	"clear":   "clear(m) empties a map, and clear(xs) sets every element of a slice to zero.",
	"close":   "close(ch) says that nothing more will be sent on the channel ch.",
	"complex": "complex(re, im) makes a complex number from two floats.",
	"copy":    "copy(to, from) copies as many elements as both slices have, and returns that number.",
	"delete":  "delete(m, key) removes key from the map m, if it is there.",
	"imag":    "imag(z) is the imaginary part of a complex number.",
	"len":     "len(x) is the number of elements in a slice, array or map, or of bytes in a string.",
	"make":    "make([]float64, n) returns a slice of n zeros, and make(map[string]int) an empty map.",
	"max":     "max(x, y, ...) is the largest of its arguments. For a slice, use slices.Max.",
	"min":     "min(x, y, ...) is the smallest of its arguments. For a slice, use slices.Min.",
	"new":     "new(T) returns a pointer to a zero T, and new(x) a pointer to a copy of x.",
	"panic":   "panic(v) stops the cell with the message v, unless a deferred function recovers.",
	"print":   "print writes its arguments to standard error. fmt.Print is the usual choice.",
	"println": "println writes its arguments and a newline to standard error. fmt.Println is the usual choice.",
	"real":    "real(z) is the real part of a complex number.",
	"recover": "recover(), in a deferred function, ends a panic and returns its value.",
}
