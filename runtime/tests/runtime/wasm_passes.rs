//! The stand-in for `wasm-opt`, called as the SDK's builder calls it.

use std::fs;
use wasm_encoder::{
	CodeSection, CustomSection, ExportKind, ExportSection, Function, FunctionSection,
	Instruction::{self, *},
	Module, NameMap, NameSection, TypeSection, ValType,
};
use wasm_opt::{OptimizationError, OptimizationOptions, Pass};
use wasmparser::{Parser, Payload};

/// A module whose function `f` applies `instructions` to a 64-bit number.
fn module(instructions: &[Instruction]) -> Module {
	let mut types = TypeSection::new();
	types.ty().function([ValType::I64], [ValType::I64]);
	let mut body = Function::new([]);
	for instruction in [&[LocalGet(0)], instructions, &[End]].concat() {
		body.instruction(&instruction);
	}
	let mut module = Module::new();
	module
		.section(&types)
		.section(FunctionSection::new().function(0))
		.section(ExportSection::new().export("f", ExportKind::Func, 0))
		.section(CodeSection::new().function(&body));
	module
}

fn builders_options() -> OptimizationOptions {
	let mut options = OptimizationOptions::new_opt_level_0();
	options.mvp_features_only().debug_info(true);
	options.add_pass(Pass::StripDwarf).add_pass(Pass::SignextLowering);
	options
}

/// Rewrites a file in place. A failure must leave it as it was.
fn rewrite(options: &OptimizationOptions, wasm: &[u8]) -> Result<Vec<u8>, OptimizationError> {
	let file = tempfile::NamedTempFile::new().unwrap();
	fs::write(&file, wasm).unwrap();
	let outcome = options.run(&file, &file);
	let written = fs::read(&file).unwrap();
	assert!(outcome.is_ok() || written == wasm);
	outcome.map(|()| written)
}

fn results(wasm: &[u8], inputs: &[i64]) -> Vec<i64> {
	let mut store = wasmtime::Store::<()>::default();
	let module = wasmtime::Module::new(store.engine(), wasm).unwrap();
	let instance = wasmtime::Instance::new(&mut store, &module, &[]).unwrap();
	let function = instance.get_typed_func::<i64, i64>(&mut store, "f").unwrap();
	inputs.iter().map(|input| function.call(&mut store, *input).unwrap()).collect()
}

#[test]
fn each_sign_extension_becomes_version_1_code_with_the_same_results() {
	let edges = (0..64).map(|bit| 1i64 << bit);
	let inputs: Vec<i64> = edges.flat_map(|it| [it, it.wrapping_sub(1), !it]).collect();
	let mut only_checking = OptimizationOptions::new_opt_level_0();
	only_checking.mvp_features_only().debug_info(true);

	for instructions in [
		&[I32WrapI64, I32Extend8S, I64ExtendI32U][..],
		&[I32WrapI64, I32Extend16S, I64ExtendI32U],
		&[I64Extend8S],
		&[I64Extend16S],
		&[I64Extend32S],
	] {
		let original = module(instructions).finish();
		let unlowered = rewrite(&only_checking, &original);
		assert!(matches!(unlowered, Err(OptimizationError::Invalid(_))));
		let lowered = rewrite(&builders_options(), &original).unwrap();
		assert_eq!(results(&lowered, &inputs), results(&original, &inputs), "{instructions:?}");
	}
}

#[test]
fn dwarf_goes_and_every_other_section_stays() {
	let with_sections = |titles: &[&str]| {
		let (mut module, mut names, mut functions) =
			(module(&[]), NameSection::new(), NameMap::new());
		functions.append(0, "identity");
		names.functions(&functions);
		for title in titles {
			module.section(&CustomSection { name: (*title).into(), data: title.as_bytes().into() });
		}
		module.section(&names);
		module.finish()
	};
	let original =
		with_sections(&[".debug_info", "runtime_version", ".debug_line", "runtime_apis"]);
	let stripped = rewrite(&builders_options(), &original).unwrap();
	assert_eq!(stripped, with_sections(&["runtime_version", "runtime_apis"]));

	let unasked =
		rewrite(OptimizationOptions::new_opt_level_0().debug_info(true), &original).unwrap();
	let sections = Parser::new(0).parse_all(&unasked).map(Result::unwrap);
	assert_eq!(sections.filter(|it| matches!(it, Payload::CustomSection(_))).count(), 5);
}

#[test]
fn what_it_cannot_do_is_an_error() {
	let newer = module(&[F64ReinterpretI64, I64TruncSatF64S]).finish();
	assert!(matches!(rewrite(&builders_options(), &newer), Err(OptimizationError::Invalid(_))));

	let plain = module(&[]).finish();
	let cut = rewrite(&builders_options(), &plain[..plain.len() - 1]);
	assert!(matches!(cut, Err(OptimizationError::Malformed(_))));

	let nameless = rewrite(builders_options().debug_info(false), &plain);
	assert!(matches!(nameless, Err(OptimizationError::Unsupported)));
}
