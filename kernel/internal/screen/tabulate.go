package screen

import (
	"reflect"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/phylonb/phylonb/phylo"
)

// tabulate returns the table of a map, a slice of structs or rows of floats,
// and nil for any other value.
func tabulate(v reflect.Value) *phylo.Table {
	if printsItself(v) || !isList(v.Type()) && v.Kind() != reflect.Map || v.Len() == 0 {
		return nil
	}
	element := v.Type().Elem()
	switch {
	case v.Kind() == reflect.Map:
		return mapTable(v)
	case isList(element) && !hasTextMethod(element) && reflect.Zero(element.Elem()).CanFloat():
		return numbered(rowsTable(v))
	}
	return structTable(element, v.Len(), v.Index)
}

func isList(t reflect.Type) bool { return t.Kind() == reflect.Slice || t.Kind() == reflect.Array }

func matrixTable(m mat.Matrix) *phylo.Table {
	rows, columns := m.Dims()
	return numbered(phylo.NewTable("", indices(columns), rows, func(i, j int) phylo.Entry {
		return phylo.Entry{Number: m.At(i, j), IsNumber: true}
	}))
}

// rowsTable lays out a list of lists, which may differ in length.
func rowsTable(v reflect.Value) *phylo.Table {
	columns := 0
	for i := range v.Len() {
		columns = max(columns, v.Index(i).Len())
	}
	return phylo.NewTable("", indices(columns), v.Len(), func(i, j int) phylo.Entry {
		if j >= v.Index(i).Len() {
			return phylo.Entry{}
		}
		return entryOf(v.Index(i).Index(j))
	})
}

func mapTable(m reflect.Value) *phylo.Table {
	entries := sortedEntries(m)
	value := func(i int) reflect.Value { return entries[i].value }
	t := structTable(m.Type().Elem(), len(entries), value)
	if t == nil {
		t = listTable(len(entries), value)
	}
	return withFirstColumn(t, "key", func(i int) phylo.Entry { return phylo.Entry{Text: plain(entries[i].key)} })
}

func listTable(rows int, row func(int) reflect.Value) *phylo.Table {
	return phylo.NewTable("", []string{"value"}, rows, func(i, _ int) phylo.Entry { return entryOf(row(i)) })
}

// structTable has a column for each field of t, or is nil if t is no struct.
// The private fields of a type that prints itself are its own business.
func structTable(t reflect.Type, rows int, row func(int) reflect.Value) *phylo.Table {
	exportedOnly := hasTextMethod(t)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	var names []string
	var fields []int
	for i := range t.NumField() {
		if f := t.Field(i); f.IsExported() || !exportedOnly && f.Name != "_" {
			names, fields = append(names, f.Name), append(fields, i)
		}
	}
	if len(fields) == 0 {
		return nil
	}
	return phylo.NewTable("", names, rows, func(i, j int) phylo.Entry {
		s := reflect.Indirect(row(i))
		if !s.IsValid() {
			return phylo.Entry{Text: "<nil>"}
		}
		return entryOf(s.Field(fields[j]))
	})
}

func entryOf(v reflect.Value) phylo.Entry {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	const exact = 1e15 // larger integers would be rounded
	switch {
	case !v.IsValid() || printsItself(v):
	case v.CanFloat():
		return phylo.Entry{Number: v.Float(), IsNumber: true}
	case v.CanInt() && -exact < v.Int() && v.Int() < exact:
		return phylo.Entry{Number: float64(v.Int()), IsNumber: true}
	case v.CanUint() && v.Uint() < exact:
		return phylo.Entry{Number: float64(v.Uint()), IsNumber: true}
	}
	return phylo.Entry{Text: plain(v)}
}

func numbered(t *phylo.Table) *phylo.Table {
	return withFirstColumn(t, "", func(i int) phylo.Entry { return phylo.Entry{Text: strconv.Itoa(i)} })
}

func withFirstColumn(t *phylo.Table, heading string, first func(row int) phylo.Entry) *phylo.Table {
	return phylo.NewTable(t.Title, slices.Concat([]string{heading}, t.Columns), t.Rows(), func(i, j int) phylo.Entry {
		if j == 0 {
			return first(i)
		}
		return t.At(i, j-1)
	})
}

func indices(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}
