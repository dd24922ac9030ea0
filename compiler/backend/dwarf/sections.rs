//! Puts the written DWARF into the object, with its relocations.

use gimli::write::{DwarfUnit, EndianVec, FrameTable, RelocateWriter, Relocation, RelocationTarget, Sections};
use gimli::{LittleEndian, SectionId};
use object::write::{Object, StandardSegment, SymbolId};
use object::{BinaryFormat, RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use std::convert::Infallible;

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// `symbols` has the symbol for each number that an address names.
pub fn add(object: &mut Object, mut dwarf: DwarfUnit, frames: &FrameTable, symbols: &[SymbolId]) {
    let mut sections = Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
    dwarf.write(&mut sections).expect("the entries are well formed");
    frames.write_debug_frame(&mut sections.debug_frame).expect("the rules are in order");

    let mut added: Vec<(SectionId, _, Vec<Relocation>)> = Vec::new();
    let Ok(()) = sections.for_each_mut(|id, section| {
        if !section.bytes.slice().is_empty() {
            let segment = object.segment_name(StandardSegment::Debug).to_vec();
            let home = object.add_section(segment, id.name().into(), SectionKind::Debug);
            object.set_section_data(home, section.bytes.take(), 1);
            added.push((id, home, std::mem::take(&mut section.relocations)));
        }
        Ok::<(), Infallible>(())
    });

    let into_section =
        if object.format() == BinaryFormat::Coff { RelocationKind::SectionOffset } else { RelocationKind::Absolute };
    for (_, home, relocations) in &added {
        for &Relocation { offset, size, target, addend, .. } in relocations {
            let (symbol, kind) = match target {
                RelocationTarget::Symbol(number) => (symbols[number], RelocationKind::Absolute),
                RelocationTarget::Section(wanted) => {
                    let (_, section, _) = added.iter().find(|(id, ..)| *id == wanted).expect("it is not empty");
                    (object.section_symbol(*section), into_section)
                }
            };
            let flags = RelocationFlags::Generic { kind, encoding: RelocationEncoding::Generic, size: size * 8 };
            let relocation = object::write::Relocation { offset: offset as u64, symbol, addend, flags };
            object.add_relocation(*home, relocation).expect("both formats have these kinds");
        }
    }
}
