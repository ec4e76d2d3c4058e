package screen

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// Limits on the plain form of one value.
const (
	maxElements = 1000
	maxDepth    = 32
	maxText     = 64 << 10
)

// plain returns what fmt.Sprint does, cut short if v is huge or contains itself,
// and with signatures for functions.
func plain(v reflect.Value) string {
	var p printer
	p.value(v, 0)
	text := p.String()
	switch {
	case len(text) > maxText:
		return strings.ToValidUTF8(text[:maxText], "") + "… (cut short; fmt.Println prints it all)"
	case p.cyclic:
		return text + " (cut short: the value contains itself or is nested too deeply)"
	}
	return text
}

// A printer walks a value as package fmt does, but within limits.
type printer struct {
	strings.Builder
	open   []container // the maps and slices being printed
	cyclic bool
}

type container struct {
	address uintptr
	length  int
	of      reflect.Type
}

func (p *printer) value(v reflect.Value, depth int) {
	switch {
	case p.Len() > maxText:
	case !v.IsValid():
		p.WriteString("<nil>")
	case v.Kind() == reflect.Interface:
		p.value(v.Elem(), depth+1)
	case printsItself(v):
		fmt.Fprint(&p.Builder, v.Interface())
	case depth > maxDepth:
		p.stop()
	default:
		p.byKind(v, depth)
	}
}

func (p *printer) stop() {
	p.cyclic = true
	p.WriteString("…")
}

func (p *printer) byKind(v reflect.Value, depth int) {
	if v.Kind() == reflect.Map || v.Kind() == reflect.Slice {
		c := container{v.Pointer(), v.Len(), v.Type()}
		if slices.Contains(p.open, c) {
			p.stop()
			return
		}
		p.open = append(p.open, c)
		defer func() { p.open = p.open[:len(p.open)-1] }()
	}
	switch v.Kind() {
	case reflect.Slice, reflect.Array:
		p.list("[", "]", v.Len(), func(i int) { p.value(v.Index(i), depth+1) })
	case reflect.Struct:
		p.list("{", "}", v.NumField(), func(i int) { p.value(v.Field(i), depth+1) })
	case reflect.Map:
		entries := sortedEntries(v)
		p.list("map[", "]", len(entries), func(i int) {
			p.value(entries[i].key, depth+1)
			p.WriteString(":")
			p.value(entries[i].value, depth+1)
		})
	case reflect.Pointer:
		p.pointer(v, depth)
	case reflect.Func:
		p.function(v)
	case reflect.String:
		p.WriteString(v.String()[:min(v.Len(), maxText+1)])
	default:
		fmt.Fprint(&p.Builder, v)
	}
}

// function gives a signature, where fmt gives an address that changes from run to run.
func (p *printer) function(v reflect.Value) {
	if v.IsNil() {
		p.WriteString("<nil>")
		return
	}
	t := v.Type()
	unnamed := reflect.FuncOf(slices.Collect(t.Ins()), slices.Collect(t.Outs()), t.IsVariadic())
	p.WriteString(strings.ReplaceAll(unnamed.String(), "interface {}", "any"))
}

func (p *printer) pointer(v reflect.Value, depth int) {
	followed := []reflect.Kind{reflect.Array, reflect.Slice, reflect.Struct, reflect.Map}
	switch {
	case v.IsNil():
		p.WriteString("<nil>")
	case depth == 0 && slices.Contains(followed, v.Elem().Kind()):
		p.WriteString("&")
		p.value(v.Elem(), depth+1)
	default:
		fmt.Fprintf(&p.Builder, "%#x", v.Pointer())
	}
}

func (p *printer) list(open, end string, n int, element func(i int)) {
	p.WriteString(open)
	for i := 0; i < min(n, maxElements) && p.Len() <= maxText; i++ {
		if i > 0 {
			p.WriteString(" ")
		}
		element(i)
	}
	if n > maxElements {
		fmt.Fprintf(&p.Builder, " … (cut short: %d of %d elements)", maxElements, n)
	}
	p.WriteString(end)
}

// printsItself reports whether fmt would call a method of v.
func printsItself(v reflect.Value) bool {
	return v.CanInterface() && hasTextMethod(v.Type())
}

func hasTextMethod(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[fmt.Stringer]()) ||
		t.Implements(reflect.TypeFor[error]()) ||
		t.Implements(reflect.TypeFor[fmt.Formatter]())
}

type mapEntry struct{ key, value reflect.Value }

func sortedEntries(m reflect.Value) []mapEntry {
	entries := make([]mapEntry, 0, m.Len())
	for key, value := range m.Seq2() {
		entries = append(entries, mapEntry{key, value})
	}
	slices.SortFunc(entries, func(a, b mapEntry) int { return compareKeys(a.key, b.key) })
	return entries
}

// compareKeys orders map keys as fmt does.
func compareKeys(a, b reflect.Value) int {
	switch {
	case !a.IsValid() || !b.IsValid():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Type() != b.Type():
		return cmp.Compare(a.Type().String(), b.Type().String())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	}
	switch a.Kind() {
	case reflect.String:
		return cmp.Compare(a.String(), b.String())
	case reflect.Interface:
		return compareKeys(a.Elem(), b.Elem())
	case reflect.Struct:
		return compareParts(a, b, a.NumField(), reflect.Value.Field)
	case reflect.Array:
		return compareParts(a, b, a.Len(), reflect.Value.Index)
	}
	return cmp.Compare(plain(a), plain(b))
}

func compareParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) int {
	for i := range n {
		if c := compareKeys(part(a, i), part(b, i)); c != 0 {
			return c
		}
	}
	return 0
}
