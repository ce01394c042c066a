// Compiles an HLSL compute shader with one of Microsoft's compilers, and prints the CPU seconds that this took.
// Built for Windows and run under Wine by tools/hlsl-time.ts. Usage: hlsl-time.exe LIBRARY.dll SHADER.hlsl
#define COBJMACROS
#include <d3dcompiler.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

// MinGW has no dxcapi.h. These declare the leading methods of IDxcCompiler3 and IDxcResult, as that header orders them.
typedef struct { const void *text; SIZE_T bytes; UINT codePage; } Source;
typedef struct Result {
  const struct {
    void *unknown[3];
    HRESULT (*status)(struct Result *, HRESULT *);
    void *object;
    HRESULT (*errors)(struct Result *, ID3DBlob **);
  } *methods;
} Result;
typedef struct Compiler {
  const struct {
    void *unknown[3];
    HRESULT (*compile)(struct Compiler *, const Source *, LPCWSTR *, UINT32, void *, const GUID *, Result **);
  } *methods;
} Compiler;
typedef HRESULT (*CreateInstance)(const GUID *, const GUID *, Compiler **);

static GUID guid(LPCWSTR text) {
  GUID parsed;
  IIDFromString((LPWSTR)text, &parsed);
  return parsed;
}

static HRESULT withDxc(CreateInstance create, const Source *source, ID3DBlob **errors) {
  const GUID class = guid(L"{73e22d93-e6ce-47f3-b5bf-f0664f39c1b0}");
  const GUID compilerType = guid(L"{228b4687-5a6a-4730-900c-9702b2203f54}");
  const GUID resultType = guid(L"{58346cda-dde7-4497-9461-6f87af5e0659}");
  LPCWSTR flags[] = {L"-T", L"cs_6_0", L"-E", L"main", L"-HV", L"2018", L"-no-warnings"};
  Compiler *compiler;
  Result *result;
  HRESULT status = create(&class, &compilerType, &compiler);
  if (FAILED(status)) return status;
  status = compiler->methods->compile(compiler, source, flags, ARRAYSIZE(flags), NULL, &resultType, &result);
  if (FAILED(status)) return status;
  result->methods->errors(result, errors);
  result->methods->status(result, &status);
  return status;
}

static HRESULT withFxc(pD3DCompile compile, const Source *source, ID3DBlob **errors) {
  ID3DBlob *code;
  return compile(source->text, source->bytes, "kernel", NULL, NULL, "main", "cs_5_1", D3DCOMPILE_ENABLE_STRICTNESS, 0,
                 &code, errors);
}

// Unlike the time on the wall, this changes little on a busy machine.
static double cpuSeconds(void) {
  union { FILETIME time; ULONGLONG ticks; } unused, kernel, user;
  GetProcessTimes(GetCurrentProcess(), &unused.time, &unused.time, &kernel.time, &user.time);
  return (kernel.ticks + user.ticks) / 1e7;
}

static void require(int holds, const char *complaint) {
  if (holds) return;
  fprintf(stderr, "%s\n", complaint);
  exit(1);
}

int main(int argc, char **argv) {
  require(argc == 3, "usage: hlsl-time.exe LIBRARY.dll SHADER.hlsl");
  HMODULE library = LoadLibraryA(argv[1]);
  require(library != NULL, "the compiler's library does not load");
  FILE *file = fopen(argv[2], "rb");
  require(file != NULL, "the shader does not open");
  fseek(file, 0, SEEK_END);
  size_t bytes = ftell(file);
  rewind(file);
  char *text = malloc(bytes);
  require(text != NULL && fread(text, 1, bytes, file) == bytes, "the shader cannot be read");

  const Source source = {text, bytes, CP_UTF8};
  void *dxc = GetProcAddress(library, "DxcCreateInstance"), *fxc = GetProcAddress(library, "D3DCompile");
  require(dxc || fxc, "the library is neither DXC nor FXC");
  ID3DBlob *errors = NULL;
  double start = cpuSeconds();
  HRESULT status = dxc ? withDxc(dxc, &source, &errors) : withFxc(fxc, &source, &errors);
  double seconds = cpuSeconds() - start;
  require(SUCCEEDED(status), errors ? ID3D10Blob_GetBufferPointer(errors) : "the compiler failed");
  printf("%.2f\n", seconds);
}
