package api

import (
	"fmt"
	"go/types"
	"iter"
	"strings"
)

// text writes a type without what users cannot depend on: aliases, and the names
// of parameters and type parameters. types.TypeString would keep them all.
func (l *lister) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name() // byte is uint8
	case *types.Named:
		if t.TypeArgs().Len() > 0 {
			return l.name(t.Obj()) + "[" + join(t.TypeArgs().Types(), ", ", l.text) + "]"
		}
		return l.name(t.Obj())
	case *types.TypeParam:
		return fmt.Sprint("$", t.Index())
	case *types.Pointer:
		return "*" + l.text(t.Elem())
	case *types.Slice:
		return "[]" + l.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), l.text(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", l.text(t.Key()), l.text(t.Elem()))
	case *types.Chan:
		arrows := map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}
		return arrows[t.Dir()] + l.text(t.Elem())
	case *types.Signature:
		return "func" + l.signature(t)
	case *types.Struct:
		field := func(f *types.Var) string { return f.Name() + " " + l.text(f.Type()) }
		return "struct{" + join(t.Fields(), "; ", field) + "}"
	case *types.Interface:
		return l.interfaceText(t)
	case *types.Union:
		return join(t.Terms(), " | ", l.term)
	}
	panic(fmt.Sprintf("%v is of an unknown kind, %[1]T", t))
}

func (l *lister) interfaceText(t *types.Interface) string {
	if t.Empty() {
		return "any"
	}
	text := join(t.Methods(), "; ", func(m *types.Func) string { return m.Name() + l.signature(m.Signature()) })
	if !t.IsMethodSet() {
		text = strings.TrimSuffix(join(t.EmbeddedTypes(), "; ", l.text)+"; "+text, "; ")
	}
	return "interface{" + text + "}"
}

func (l *lister) term(t *types.Term) string {
	if t.Tilde() {
		return "~" + l.text(t.Type())
	}
	return l.text(t.Type())
}

// name writes the name of a defined type, and notes the type if it is leaked.
func (l *lister) name(declared *types.TypeName) string {
	obj := l.names[declared]
	if obj == nil {
		obj = declared
		if inModule(obj) && !l.listed[obj] {
			l.listed[obj] = true
			l.leaked = append(l.leaked, obj)
		}
	}
	if obj.Pkg() == nil || obj.Pkg() == l.pkg {
		return obj.Name()
	}
	return shortPath(obj.Pkg()) + "." + obj.Name()
}

func (l *lister) signature(s *types.Signature) string {
	last := s.Params().Len() - 1
	variable := func(v *types.Var) string {
		if s.Variadic() && v == s.Params().At(last) {
			return "..." + strings.TrimPrefix(l.text(v.Type()), "[]")
		}
		return l.text(v.Type())
	}
	params := "(" + join(s.Params().Variables(), ", ", variable) + ")"
	results := join(s.Results().Variables(), ", ", variable)
	switch s.Results().Len() {
	case 0:
		return params
	case 1:
		return params + " " + results
	}
	return params + " (" + results + ")"
}

func (l *lister) typeParams(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	declare := func(p *types.TypeParam) string { return l.text(p) + " " + l.text(p.Constraint()) }
	return "[" + join(list.TypeParams(), ", ", declare) + "]"
}

func join[T any](items iter.Seq[T], separator string, text func(T) string) string {
	var texts []string
	for item := range items {
		texts = append(texts, text(item))
	}
	return strings.Join(texts, separator)
}
