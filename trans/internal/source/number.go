package source

// A Number is an error's number in appendix VII of the guide, or Warning.
type Number int

// The errors that can arise.
const (
	Warning Number = 0

	IllegalBatchStatus     Number = 2
	IllegalSubformat       Number = 3
	NameExists             Number = 4
	TooManyFields          Number = 7
	NoField                Number = 8
	StringNotTerminated    Number = 9
	IllegalFormatName      Number = 10
	DoubleOutpos           Number = 13
	IllegalStatement       Number = 14
	SubformatNotTerminated Number = 16
	IllegalArgumentCount   Number = 17
	FormatNotTerminated    Number = 18
	DoubleDefined          Number = 21
	IllegalSymbol          Number = 22
	IllegalTerminator      Number = 23
	Undefined              Number = 24
	IllegalType            Number = 25
	Stack                  Number = 26
	IllegalExpression      Number = 27
	IllegalRegister        Number = 28
	IllegalIndex           Number = 29
	TooManyItems           Number = 30
	IllegalRecordStatus    Number = 31
	IllegalStructure       Number = 32
	IllegalLength          Number = 35
	IllegalOutpos          Number = 36
	UndefinedLabel         Number = 37
	NoRoomInLine           Number = 38
	LineTooLarge           Number = 39
	PageOutOfOrder         Number = 40
	PageTooLarge           Number = 41
	PositionUsedTwice      Number = 42
	NoSuchSubformat        Number = 43
	TagOnField             Number = 44
	DiscInSubprogram       Number = 45
)

// Titles names each error.
var Titles = map[Number]string{
	IllegalBatchStatus:     "illegal batch status",
	IllegalSubformat:       "illegal subformat",
	NameExists:             "name already exists",
	TooManyFields:          "too many fields",
	NoField:                "no field",
	StringNotTerminated:    "string not terminated",
	IllegalFormatName:      "illegal format name",
	DoubleOutpos:           "double defined output position",
	IllegalStatement:       "illegal statement type",
	SubformatNotTerminated: "subformat not terminated",
	IllegalArgumentCount:   "illegal number of arguments",
	FormatNotTerminated:    "format not terminated",
	DoubleDefined:          "double defined",
	IllegalSymbol:          "illegal symbol",
	IllegalTerminator:      "illegal terminator",
	Undefined:              "undefined",
	IllegalType:            "illegal type",
	Stack:                  "stack",
	IllegalExpression:      "illegal expression",
	IllegalRegister:        "illegal register number",
	IllegalIndex:           "illegal index value",
	TooManyItems:           "too many items",
	IllegalRecordStatus:    "illegal record status",
	IllegalStructure:       "illegal format structure",
	IllegalLength:          "illegal length",
	IllegalOutpos:          "illegal output position",
	UndefinedLabel:         "undefined label",
	NoRoomInLine:           "no room in current line",
	LineTooLarge:           "line too large",
	PageOutOfOrder:         "current page less than previous page",
	PageTooLarge:           "page too large",
	PositionUsedTwice:      "screen position used more than once",
	NoSuchSubformat:        "subformat does not exist",
	TagOnField:             "screen position used both by tag and by field",
	DiscInSubprogram:       "disc tables not allowed in subprograms",
}
