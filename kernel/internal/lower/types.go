package lower

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

	"github.com/phylonb/phylonb/kernel/internal/catalog"
	"github.com/phylonb/phylonb/kernel/internal/forge"
	"github.com/phylonb/phylonb/kernel/internal/typekey"
)

var (
	intType    = reflect.TypeFor[int]()
	boolType   = reflect.TypeFor[bool]()
	stringType = reflect.TypeFor[string]()
	anyType    = reflect.TypeFor[any]()
	errorType  = reflect.TypeFor[error]()
	unsafeType = reflect.TypeFor[unsafe.Pointer]()
)

var basicTypes = [...]reflect.Type{
	types.Bool: boolType, types.String: stringType, types.UnsafePointer: unsafeType,
	types.Int: intType, types.Int8: reflect.TypeFor[int8](), types.Int16: reflect.TypeFor[int16](),
	types.Int32: reflect.TypeFor[int32](), types.Int64: reflect.TypeFor[int64](),
	types.Uint: reflect.TypeFor[uint](), types.Uint8: reflect.TypeFor[uint8](), types.Uint16: reflect.TypeFor[uint16](),
	types.Uint32: reflect.TypeFor[uint32](), types.Uint64: reflect.TypeFor[uint64](), types.Uintptr: reflect.TypeFor[uintptr](),
	types.Float32: reflect.TypeFor[float32](), types.Float64: reflect.TypeFor[float64](),
	types.Complex64: reflect.TypeFor[complex64](), types.Complex128: reflect.TypeFor[complex128](),
}

var channelDirections = [...]reflect.ChanDir{types.SendRecv: reflect.BothDir, types.SendOnly: reflect.SendDir, types.RecvOnly: reflect.RecvDir}

// maxValueSize bounds one array or struct, since yaegi allocates it unchecked.
const maxValueSize = 1 << 31

// A typeBuilder holds the run-time types made for one cell.
type typeBuilder struct {
	known  map[types.Type]reflect.Type
	forged map[string]reflect.Type
	latest map[string]reflect.Type

	// Method tables wait until no type is half made.
	depth        int
	methodTables []func()
}

// rtype returns the run-time type of t, which mentions no type parameter.
func (u *unit) rtype(t types.Type) reflect.Type {
	b := &u.types
	if r, ok := b.known[t]; ok {
		return r
	}
	b.depth++
	r := u.buildType(t)
	b.known[t] = r
	for b.depth == 1 && len(b.methodTables) > 0 {
		fill := b.methodTables[0]
		b.methodTables = b.methodTables[1:]
		fill()
	}
	b.depth--
	return r
}

func (u *unit) rtypes(ts []types.Type) []reflect.Type {
	rs := make([]reflect.Type, len(ts))
	for i, t := range ts {
		rs[i] = u.rtype(t)
	}
	return rs
}

func (u *unit) buildType(t types.Type) reflect.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return basicTypes[types.Default(t).(*types.Basic).Kind()]
	case *types.Pointer:
		return reflect.PointerTo(u.rtype(t.Elem()))
	case *types.Slice:
		return reflect.SliceOf(u.rtype(t.Elem()))
	case *types.Array:
		return u.arrayOf(t.Len(), u.rtype(t.Elem()))
	case *types.Map:
		return reflect.MapOf(u.rtype(t.Key()), u.rtype(t.Elem()))
	case *types.Chan:
		return reflect.ChanOf(channelDirections[t.Dir()], u.rtype(t.Elem()))
	case *types.Signature:
		return reflect.FuncOf(u.rtypes(typekey.Parts(t.Params())), u.rtypes(typekey.Parts(t.Results())), t.Variadic())
	case *types.Struct:
		if len(embeddedFields(t)) == 0 {
			return structOf(t, u.rtype)
		}
		return u.forge(t, u.structString(t))
	case *types.Interface:
		if t.NumMethods() == 0 {
			return anyType
		}
		return u.forge(t, u.interfaceString(t))
	case *types.Named:
		return u.namedType(t)
	}
	u.refuse(localGenericType)
	return nil
}

func (u *unit) arrayOf(length int64, element reflect.Type) reflect.Type {
	if float64(length)*float64(element.Size()) > maxValueSize {
		u.refuse("an array of more than 2 GB is not supported; make a slice")
	}
	return reflect.ArrayOf(int(length), element)
}

func (u *unit) namedType(t *types.Named) reflect.Type {
	if t.Obj().Pkg() == nil {
		return errorType
	}
	if !typekey.IsUsers(t.Obj()) {
		if r, ok := catalog.Type(t); ok {
			return r
		}
		if t.TypeArgs().Len() == 0 {
			u.refuse("the type %s is not supported in cells; use it from a compiled program", t)
		}
	}
	return u.forge(t, t.Obj().Pkg().Name()+"."+t.Obj().Name()+u.argumentList(typekey.Parts(t)))
}

// argumentList writes type arguments as %T does.
func (u *unit) argumentList(arguments []types.Type) string {
	if len(arguments) == 0 {
		return ""
	}
	var names []string
	for _, argument := range arguments {
		name := u.rtype(argument).String()
		// Here, unlike elsewhere, Go writes packages by their whole paths.
		typekey.Walk(argument, func(t *types.Named) {
			if pkg := t.Obj().Pkg(); pkg != nil && !strings.Contains(name, pkg.Path()+"."+t.Obj().Name()) {
				name = strings.ReplaceAll(name, pkg.Name()+"."+t.Obj().Name(), pkg.Path()+"."+t.Obj().Name())
			}
		})
		names = append(names, name)
	}
	return "[" + strings.Join(names, ",") + "]"
}

// noteType records the run-time type that a declaration now stands for.
func (u *unit) noteType(decl *ast.GenDecl) {
	if decl.Tok != token.TYPE {
		return
	}
	spec := decl.Specs[0].(*ast.TypeSpec)
	if spec.TypeParams != nil || spec.Assign.IsValid() {
		return
	}
	if t := u.plan.Info.Defs[spec.Name].Type(); !types.IsInterface(t) {
		u.pos = spec.Pos()
		u.types.latest[typekey.Layout(t)] = u.rtype(t)
	}
}

// forge makes a type that reflect cannot, or finds the one that an equal
// declaration made before, so that values survive running a cell again.
func (u *unit) forge(t types.Type, name string) reflect.Type {
	key := typekey.Full(t, u.needMethods)
	for _, made := range []map[string]reflect.Type{u.forged, u.types.forged} {
		if r, ok := made[key]; ok {
			return r
		}
	}
	if err := forge.Check(); err != nil {
		u.refuse("%v", err)
	}
	_, named := t.(*types.Named)
	onValue, onPointer := methodsOf(t), methodsOf(types.NewPointer(t))
	if types.IsInterface(t) {
		onValue = nil
	}
	made := forge.Declare(forge.Declaration{
		String: name, Named: named, Layout: u.layout(t.Underlying()),
		ValueMethods: len(onValue), PointerMethods: len(onPointer),
	})
	u.types.forged[key] = made.Reflect()
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		made.Define(structOf(underlying, u.rtype), embeddedFields(underlying)...)
	case *types.Interface:
		made.DefineInterface(u.interfaceMethods(underlying))
	default:
		made.Define(u.rtype(underlying))
	}
	u.types.methodTables = append(u.types.methodTables, func() {
		var table []forge.Method
		for _, m := range onPointer {
			table = append(table, u.tableEntry(t, m, !slices.ContainsFunc(onValue, func(v *types.Func) bool { return v.Id() == m.Id() })))
		}
		if err := made.SetMethods(table); err != nil {
			u.refuse("%v", err)
		}
	})
	return made.Reflect()
}

// methodsOf lists t's method set, without the hidden methods of compiled packages.
func methodsOf(t types.Type) []*types.Func {
	var methods []*types.Func
	for selection := range types.NewMethodSet(t).Methods() {
		if m := selection.Obj().(*types.Func); m.Exported() || typekey.IsUsers(m) {
			methods = append(methods, m)
		}
	}
	return methods
}

func (u *unit) interfaceMethods(t *types.Interface) []forge.Method {
	var methods []forge.Method
	for m := range t.Methods() {
		if !m.Exported() && !typekey.IsUsers(m) {
			u.refuse("an interface with the hidden method %s is not supported; use the package's own interface", m.FullName())
		}
		methods = append(methods, forge.Method{Name: m.Name(), Signature: u.rtype(m.Type())})
	}
	return methods
}

// layout returns a type that is stored as t is, without following pointers.
func (u *unit) layout(t types.Type) reflect.Type {
	if named, ok := types.Unalias(t).(*types.Named); ok && !typekey.IsUsers(named.Obj()) && named.TypeArgs().Len() == 0 {
		return u.rtype(t)
	}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return reflect.TypeFor[*byte]()
	case *types.Slice:
		return reflect.TypeFor[[]byte]()
	case *types.Map:
		return reflect.TypeFor[map[int]int]()
	case *types.Chan:
		return reflect.TypeFor[chan int]()
	case *types.Signature:
		return reflect.FuncOf(slices.Repeat([]reflect.Type{intType}, t.Params().Len()+t.Results().Len()), nil, false)
	case *types.Array:
		return u.arrayOf(t.Len(), u.layout(t.Elem()))
	case *types.Struct:
		return structOf(t, u.layout)
	case *types.Interface:
		if t.NumMethods() > 0 {
			return errorType
		}
		return anyType
	}
	return u.rtype(t.Underlying())
}

func structOf(t *types.Struct, fieldType func(types.Type) reflect.Type) reflect.Type {
	fields := make([]reflect.StructField, t.NumFields())
	for i := range fields {
		field := t.Field(i)
		fields[i] = reflect.StructField{Name: field.Name(), Type: fieldType(field.Type()), Tag: reflect.StructTag(t.Tag(i))}
		if !field.Exported() {
			fields[i].PkgPath = field.Pkg().Path()
		}
	}
	return reflect.StructOf(fields)
}

func embeddedFields(t *types.Struct) []int {
	var embedded []int
	for i := range t.NumFields() {
		if t.Field(i).Embedded() {
			embedded = append(embedded, i)
		}
	}
	return embedded
}

func (u *unit) structString(t *types.Struct) string {
	var fields []string
	for i := range t.NumFields() {
		text := u.rtype(t.Field(i).Type()).String()
		if !t.Field(i).Embedded() {
			text = t.Field(i).Name() + " " + text
		}
		if t.Tag(i) != "" {
			text += " " + strconv.Quote(t.Tag(i))
		}
		fields = append(fields, text)
	}
	return fmt.Sprintf("struct { %s }", strings.Join(fields, "; "))
}

func (u *unit) interfaceString(t *types.Interface) string {
	var methods []string
	for m := range t.Methods() {
		methods = append(methods, m.Id()+strings.TrimPrefix(u.rtype(m.Type()).String(), "func"))
	}
	return fmt.Sprintf("interface { %s }", strings.Join(methods, "; "))
}
