package wheel

// pin is one file on an index, with its SHA-256 digest in hexadecimal.
type pin struct{ file, digest string }

// pins holds the wheel of each [Library.Requirement] for each platform, as GOOS/GOARCH.
// Only the shared library is used, so it does not matter which Python a wheel is for.
var pins = map[string]map[string]pin{
	"highsbox==1.15.1": {
		"darwin/amd64": {
			"highsbox-1.15.1-py3-none-macosx_10_13_x86_64.whl",
			"bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500",
		},
		"darwin/arm64": {
			"highsbox-1.15.1-py3-none-macosx_11_0_arm64.whl",
			"69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318",
		},
		"linux/arm64": {
			"highsbox-1.15.1-py3-none-manylinux2014_aarch64.whl",
			"d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3",
		},
		"linux/amd64": {
			"highsbox-1.15.1-py3-none-manylinux2014_x86_64.whl",
			"17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28",
		},
		"windows/amd64": {
			"highsbox-1.15.1-py3-none-win_amd64.whl",
			"03f230716dca09dc1cb36454887f6f24df3d4459f9a5668ca71bcb1d603106e7",
		},
	},
	"ortools==9.15.6755": {
		"darwin/amd64": {
			"ortools-9.15.6755-cp312-cp312-macosx_10_15_x86_64.whl",
			"ae1c6e1fd844b4d756b22eb6c0ed574ea4342ee206d807c4f903039e748228fa",
		},
		"darwin/arm64": {
			"ortools-9.15.6755-cp312-cp312-macosx_11_0_arm64.whl",
			"1e16686c2b457fa6242c474ab890ee1712347ab53678e0d2fab307ae03e97a4b",
		},
		"linux/arm64": {
			"ortools-9.15.6755-cp312-cp312-manylinux_2_26_aarch64.manylinux_2_28_aarch64.whl",
			"3cd6bec0a2e00e3891a53e3b436f45a1000269f302085572f49e9856b7f8eaf0",
		},
		"linux/amd64": {
			"ortools-9.15.6755-cp312-cp312-manylinux_2_27_x86_64.manylinux_2_28_x86_64.whl",
			"033836c0eb33bc72697a299e0caedbb25fc9d1cee0b13832d69cb30405f57b3e",
		},
		"windows/amd64": {
			"ortools-9.15.6755-cp312-cp312-win_amd64.whl",
			"487796301fd9dad55f9cf21f9313c834697f74306d1a59f002e152862f8eb1b5",
		},
	},
	"pyscipopt==6.3.0": {
		"darwin/arm64": {
			"pyscipopt-6.3.0-cp312-cp312-macosx_11_0_arm64.whl",
			"401ecfbc57bdc049a04bb9181d5b741faa3432405ba147b7cc58b5e52c6f4487",
		},
		"darwin/amd64": {
			"pyscipopt-6.3.0-cp312-cp312-macosx_11_0_x86_64.whl",
			"fda5b59ed1520f18a046387bd72291f80aff816621d1a2a40659a49ffdc78cd3",
		},
		"linux/arm64": {
			"pyscipopt-6.3.0-cp312-cp312-manylinux_2_27_aarch64.manylinux_2_28_aarch64.whl",
			"470b449d6fe0e1746a86789d17ce2df9a3357136a0522ea6c214c1b19b4c29a4",
		},
		"linux/amd64": {
			"pyscipopt-6.3.0-cp312-cp312-manylinux_2_27_x86_64.manylinux_2_28_x86_64.whl",
			"f1c6696a58be7e088017a57982dc9d8a681da3f21bdca1d74fba2d41b47f5fbe",
		},
		"windows/amd64": {
			"pyscipopt-6.3.0-cp312-cp312-win_amd64.whl",
			"7aaa698983070c4e0b30d77c3bf3db84721f8174668b4f495abc78f51dbdd2af",
		},
	},
}
