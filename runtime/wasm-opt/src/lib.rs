//! Stands in for the `wasm-opt` crate in this workspace.
//!
//! That crate compiles all of Binaryen, which is a fifth of a cold build. The SDK's Wasm builder
//! uses it at optimisation level 0, for two passes. This crate does those two, and has only the
//! methods that the builder calls, so a builder that asks for anything else does not compile.

use std::{convert::Infallible, fs, io, path::Path};
use wasm_encoder::{
	reencode::{self, utils, Reencode},
	CodeSection, Function, Module,
};
use wasmparser::{CustomSectionReader, FunctionBody, Operator, Parser, Validator, WasmFeatures};

/// A change to a module.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Pass {
	/// Replaces each sign extension, which the node's executor refuses, with two shifts.
	SignextLowering,
	/// Drops the sections of DWARF debugging data.
	StripDwarf,
}

/// Why no output was written.
#[derive(Debug, thiserror::Error)]
pub enum OptimizationError {
	/// The request needs the real Binaryen.
	#[error("this stand-in for wasm-opt cannot drop function names; ask for `debug_info(true)`")]
	Unsupported,
	/// A file could not be read or written.
	#[error(transparent)]
	File(#[from] io::Error),
	/// The input is not a Wasm module.
	#[error("cannot read the Wasm: {0}")]
	Malformed(#[from] reencode::Error),
	/// The result is invalid, or uses a feature that was ruled out.
	#[error("the Wasm is not valid with the features allowed: {0}")]
	Invalid(#[from] wasmparser::BinaryReaderError),
}

/// What to do to a module.
#[derive(Clone, Debug)]
pub struct OptimizationOptions {
	passes: Vec<Pass>,
	features: WasmFeatures,
	keep_names: bool,
}

impl OptimizationOptions {
	/// No pass, and no optimisation.
	pub fn new_opt_level_0() -> Self {
		Self { passes: Vec::new(), features: WasmFeatures::default(), keep_names: false }
	}

	/// Fails unless the result is WebAssembly 1.0.
	pub fn mvp_features_only(&mut self) -> &mut Self {
		self.features = WasmFeatures::WASM1;
		self
	}

	/// Keeps the functions' names, which a runtime's backtrace shows. It must be `true`.
	pub fn debug_info(&mut self, keep_names: bool) -> &mut Self {
		self.keep_names = keep_names;
		self
	}

	/// Adds a pass. Their order makes no difference.
	pub fn add_pass(&mut self, pass: Pass) -> &mut Self {
		self.passes.push(pass);
		self
	}

	/// Rewrites `input` to `output`, which may be the same file. Numbers that the linker padded
	/// get their shortest encoding on the way.
	pub fn run(
		&self,
		input: impl AsRef<Path>,
		output: impl AsRef<Path>,
	) -> Result<(), OptimizationError> {
		if !self.keep_names {
			return Err(OptimizationError::Unsupported);
		}
		let mut module = Module::new();
		Rewriter(&self.passes).parse_core_module(&mut module, Parser::new(0), &fs::read(input)?)?;
		Validator::new_with_features(self.features).validate_all(module.as_slice())?;
		Ok(fs::write(output, module.as_slice())?)
	}
}

/// Copies a module, but for what its passes change.
struct Rewriter<'a>(&'a [Pass]);

impl Reencode for Rewriter<'_> {
	type Error = Infallible;

	fn parse_custom_section(
		&mut self,
		module: &mut Module,
		section: CustomSectionReader<'_>,
	) -> Result<(), reencode::Error> {
		if self.0.contains(&Pass::StripDwarf) && section.name().starts_with(".debug") {
			return Ok(());
		}
		utils::parse_custom_section(self, module, section)
	}

	fn parse_function_body(
		&mut self,
		code: &mut CodeSection,
		body: FunctionBody<'_>,
	) -> Result<(), reencode::Error> {
		let lowering = self.0.contains(&Pass::SignextLowering);
		let mut function = self.new_function_with_parsed_locals(&body)?;
		for operator in body.get_operators_reader()? {
			let operator = operator?;
			if !(lowering && write_as_shifts(&operator, &mut function)) {
				function.instruction(&self.instruction(operator)?);
			}
		}
		code.function(&function);
		Ok(())
	}
}

/// If `operator` is a sign extension, writes what replaces it: a shift left that puts the narrow
/// value's sign in the top bit, and a signed shift back.
fn write_as_shifts(operator: &Operator<'_>, function: &mut Function) -> bool {
	let narrow = |function: &mut Function, by: i32| {
		function.instructions().i32_const(by).i32_shl().i32_const(by).i32_shr_s();
	};
	let wide = |function: &mut Function, by: i64| {
		function.instructions().i64_const(by).i64_shl().i64_const(by).i64_shr_s();
	};
	match operator {
		Operator::I32Extend8S => narrow(function, 32 - 8),
		Operator::I32Extend16S => narrow(function, 32 - 16),
		Operator::I64Extend8S => wide(function, 64 - 8),
		Operator::I64Extend16S => wide(function, 64 - 16),
		Operator::I64Extend32S => wide(function, 64 - 32),
		_ => return false,
	}
	true
}
