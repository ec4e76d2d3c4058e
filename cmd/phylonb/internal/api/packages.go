package api

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"
)

const modulePrefix = "github.com/phylonb/phylonb/"

// Importable reports whether another module can import a package.
func Importable(name, path string) bool {
	return name != "main" && !slices.Contains(strings.Split(path, "/"), "internal")
}

// Packages returns the features of the exported names of pkgs.
//
// A type may move, even to an internal package, and leave an alias behind. So
// each type goes by the name that it has among the released features, if any.
func Packages(pkgs []*types.Package, released []string) []string {
	l := lister{names: publicNames(pkgs, released), listed: map[*types.TypeName]bool{}}
	for _, pkg := range pkgs {
		l.features = append(l.features, "pkg "+shortPath(pkg))
		for _, obj := range exported(pkg) {
			l.object(obj)
		}
	}
	for len(l.leaked) > 0 {
		obj := l.leaked[0]
		l.leaked = l.leaked[1:]
		l.object(obj)
	}
	return l.features
}

func shortPath(pkg *types.Package) string { return strings.TrimPrefix(pkg.Path(), modulePrefix) }

func exported(pkg *types.Package) []types.Object {
	var objects []types.Object
	for _, name := range pkg.Scope().Names() {
		if obj := pkg.Scope().Lookup(name); obj.Exported() {
			objects = append(objects, obj)
		}
	}
	return objects
}

// publicNames maps the declaration of each of the module's types that users can
// name to the name that it goes by: a released one, else its own, else an alias.
func publicNames(pkgs []*types.Package, released []string) map[*types.TypeName]*types.TypeName {
	wasDefined := map[string]bool{}
	for _, feature := range released {
		if words := strings.Fields(feature); len(words) > 4 && words[2] == "type" && words[4] != "=" {
			name, _, _ := strings.Cut(words[3], "[")
			wasDefined[words[1]+name] = true
		}
	}
	rank := func(obj *types.TypeName) int {
		switch {
		case obj == nil:
			return 0
		case wasDefined[shortPath(obj.Pkg())+","+obj.Name()]:
			return 3
		case obj.IsAlias():
			return 1
		}
		return 2
	}
	names := map[*types.TypeName]*types.TypeName{}
	for _, pkg := range pkgs {
		for _, obj := range exported(pkg) {
			name, _ := obj.(*types.TypeName)
			if declared := declaration(name); declared != nil && rank(name) > rank(names[declared]) {
				names[declared] = name
			}
		}
	}
	return names
}

// declaration returns the module's defined type that a name stands for, or nil.
func declaration(name *types.TypeName) *types.TypeName {
	if name == nil {
		return nil
	}
	named, ok := types.Unalias(name.Type()).(*types.Named)
	if !ok || !inModule(named.Obj()) {
		return nil
	}
	if alias, ok := name.Type().(*types.Alias); ok && alias.TypeParams().Len() != named.TypeParams().Len() {
		return nil // it names one instance of a generic type
	}
	return named.Obj()
}

func inModule(obj types.Object) bool {
	return obj.Pkg() != nil && strings.HasPrefix(obj.Pkg().Path(), modulePrefix)
}

// A lister collects the features of objects.
type lister struct {
	names    map[*types.TypeName]*types.TypeName
	pkg      *types.Package // of the object being listed
	features []string

	// Users cannot name a leaked type, but an exported name gives them its members.
	leaked []*types.TypeName
	listed map[*types.TypeName]bool
}

func (l *lister) add(format string, args ...any) {
	l.features = append(l.features, "pkg "+shortPath(l.pkg)+", "+fmt.Sprintf(format, args...))
}

func (l *lister) object(obj types.Object) {
	l.pkg = obj.Pkg()
	switch obj := obj.(type) {
	case *types.Const:
		l.add("const %s %s = %s", obj.Name(), l.text(obj.Type()), constantText(obj.Val()))
	case *types.Var:
		l.add("var %s %s", obj.Name(), l.text(obj.Type()))
	case *types.Func:
		l.add("func %s%s%s", obj.Name(), l.typeParams(obj.Signature().TypeParams()), l.signature(obj.Signature()))
	case *types.TypeName:
		declared := declaration(obj)
		if l.names[declared] != obj && !l.listed[obj] {
			l.add("type %s = %s", obj.Name(), l.text(obj.Type()))
			return
		}
		l.definedType(obj.Name(), declared.Type().(*types.Named))
	}
}

func constantText(value constant.Value) string {
	if value.Kind() == constant.Float {
		x, _ := constant.Float64Val(value)
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return value.ExactString()
}

func (l *lister) definedType(name string, t *types.Named) {
	head := "type " + name + l.typeParams(t.TypeParams())
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		l.interfaceType(head, underlying)
		return
	case *types.Struct:
		l.structType(head, t, underlying)
	default:
		l.add("%s %s", head, l.text(underlying))
	}
	onValue := types.NewMethodSet(t)
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		obj, receiver := method.Obj().(*types.Func), name
		if onValue.Lookup(obj.Pkg(), obj.Name()) == nil {
			receiver = "*" + name
		}
		if obj.Exported() {
			l.add("method (%s) %s%s", receiver, obj.Name(), l.signature(obj.Signature()))
		}
	}
}

func (l *lister) interfaceType(head string, t *types.Interface) {
	if !t.IsMethodSet() {
		l.add("%s %s", head, l.text(t))
		return
	}
	var names []string
	for method := range t.Methods() {
		if method.Exported() {
			names = append(names, method.Name())
			l.add("%s interface, %s%s", head, method.Name(), l.signature(method.Signature()))
		}
	}
	// One line holds all the names, since users' types would lack a new method.
	l.add("%s interface { %s }", head, strings.Join(names, ", "))
	if len(names) == t.NumMethods() {
		l.add("%s interface, can be implemented", head)
	}
}

func (l *lister) structType(head string, t *types.Named, fields *types.Struct) {
	l.add("%s struct", head)
	if types.Comparable(t) {
		l.add("%s struct, comparable", head)
	}
	var own []string
	for field := range fields.Fields() {
		if field.Exported() {
			own = append(own, field.Name())
		}
	}
	if len(own) > 0 && len(own) == fields.NumFields() {
		l.add("%s struct, unkeyed { %s }", head, strings.Join(own, ", "))
	}
	candidates := map[string]bool{}
	collectFieldNames(fields, candidates, map[*types.Struct]bool{})
	for _, name := range slices.Sorted(maps.Keys(candidates)) {
		obj, _, _ := types.LookupFieldOrMethod(t, true, nil, name)
		field, ok := obj.(*types.Var)
		switch {
		case ok && slices.Contains(own, name):
			l.add("%s struct, %s %s", head, name, l.text(field.Type()))
		case ok: // it can be selected, but is no key of a literal
			l.add("%s struct, promoted %s %s", head, name, l.text(field.Type()))
		}
	}
}

// collectFieldNames finds the exported fields of a struct and of all that it embeds.
func collectFieldNames(t *types.Struct, names map[string]bool, seen map[*types.Struct]bool) {
	if seen[t] {
		return
	}
	seen[t] = true
	for field := range t.Fields() {
		if field.Exported() {
			names[field.Name()] = true
		}
		inner := field.Type().Underlying()
		if pointer, ok := inner.(*types.Pointer); ok {
			inner = pointer.Elem().Underlying()
		}
		if embedded, ok := inner.(*types.Struct); ok && field.Embedded() {
			collectFieldNames(embedded, names, seen)
		}
	}
}
