//! Writing a Windows executable: the image's sections, then the program's, then its symbols.

use super::place::{Kind, Program};
use super::{LinkError, PAGE, Result, append};
use object::pe::{self, ImageDataDirectory, ImageDosHeader, ImageNtHeaders64, ImageSectionHeader, ImageSymbol};
use object::read::pe::ImageNtHeaders;
use object::{LittleEndian as LE, U16, U32, bytes_of, bytes_of_slice};

pub fn write(image: &[u8], program: &Program) -> Result<Vec<u8>> {
    let headers_offset = ImageDosHeader::parse(image)?.nt_headers_offset() as usize;
    let mut offset = headers_offset as u64;
    let (&(mut headers), directories) = ImageNtHeaders64::parse(image, &mut offset)?;
    let mut directories: Vec<_> = directories.iter().copied().collect();
    let mut sections: Vec<_> = headers.sections(image, offset)?.iter().copied().collect();
    let base = headers.optional_header.image_base.get(LE);
    let alignment = u64::from(headers.optional_header.file_alignment.get(LE));
    if u64::from(headers.optional_header.section_alignment.get(LE)) != PAGE {
        return Err(LinkError("the image's sections are not aligned to pages".into()));
    }

    // The headers get all of the page before the first section, which is room for many more.
    let mut file = vec![0; PAGE as usize];
    let mut add_contents = |section: &mut ImageSectionHeader, bytes: &[u8]| {
        let offset = append(&mut file, bytes, alignment);
        section.pointer_to_raw_data.set(LE, if bytes.is_empty() { 0 } else { offset as u32 });
        section.size_of_raw_data.set(LE, (bytes.len() as u64).next_multiple_of(alignment) as u32);
    };
    for section in &mut sections {
        let bytes = section.pe_data(image)?;
        add_contents(section, bytes);
        // A long name points into the image's string table, which is left behind.
        if section.name.starts_with(b"/") {
            section.name = *b".runtime";
        }
    }
    let mut names = Names::default();
    let mut numbers = Vec::new();
    let mut end = u64::from(headers.optional_header.size_of_image.get(LE));
    for section in &program.sections {
        numbers.push(sections.len() as u16 + 1);
        if section.size > 0 {
            // Here even a debugging section must have an address.
            let address = if section.kind == Kind::Debug { end } else { section.address - base };
            end = (address + section.size).next_multiple_of(PAGE);
            let mut header = ImageSectionHeader {
                name: names.of_section(section.name),
                virtual_size: U32::new(LE, section.size as u32),
                virtual_address: U32::new(LE, address as u32),
                characteristics: U32::new(LE, characteristics(section.kind)),
                ..Default::default()
            };
            add_contents(&mut header, &section.bytes);
            sections.push(header);
        }
    }

    let symbols = symbols(program, &numbers, &mut names);
    let about = &mut headers.file_header;
    about.pointer_to_symbol_table.set(LE, append(&mut file, bytes_of_slice(&symbols), alignment) as u32);
    about.number_of_symbols.set(LE, symbols.len() as u32);
    file.extend(names.end().to_le_bytes());
    file.extend(names.0);
    about.number_of_sections.set(LE, sections.len() as u16);
    headers.optional_header.size_of_image.set(LE, end as u32);
    headers.optional_header.size_of_headers.set(LE, PAGE as u32);
    headers.optional_header.check_sum.set(LE, 0);
    fix_address(&mut headers, &mut directories);

    let all = [&image[..headers_offset], bytes_of(&headers), bytes_of_slice(&directories), bytes_of_slice(&sections)]
        .concat();
    file[..all.len()].copy_from_slice(&all);
    Ok(file)
}

/// The program holds absolute addresses, so the loader must not move the image.
fn fix_address(headers: &mut ImageNtHeaders64, directories: &mut [ImageDataDirectory]) {
    let movable = pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE | pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA;
    let (loading, file) = (&mut headers.optional_header.dll_characteristics, &mut headers.file_header.characteristics);
    loading.set(LE, loading.get(LE) & !movable);
    file.set(LE, file.get(LE) | pe::IMAGE_FILE_RELOCS_STRIPPED);
    // The debugging directory holds offsets in the file, which have changed.
    for index in [pe::IMAGE_DIRECTORY_ENTRY_BASERELOC, pe::IMAGE_DIRECTORY_ENTRY_DEBUG] {
        directories[index] = ImageDataDirectory { virtual_address: U32::default(), size: U32::default() };
    }
}

fn characteristics(kind: Kind) -> u32 {
    pe::IMAGE_SCN_MEM_READ
        | match kind {
            Kind::Code => pe::IMAGE_SCN_CNT_CODE | pe::IMAGE_SCN_MEM_EXECUTE,
            Kind::ReadOnly => pe::IMAGE_SCN_CNT_INITIALIZED_DATA,
            Kind::Writable => pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_WRITE,
            Kind::Zeroed => pe::IMAGE_SCN_CNT_UNINITIALIZED_DATA | pe::IMAGE_SCN_MEM_WRITE,
            Kind::Debug => pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_DISCARDABLE,
        }
}

/// The program's functions. `numbers` has the number in the file of each of its sections.
fn symbols(program: &Program, numbers: &[u16], names: &mut Names) -> Vec<ImageSymbol> {
    const CODE: usize = Kind::Code as usize;
    let functions = program.symbols.iter().filter(|symbol| symbol.section == Some(CODE));
    let entries = functions.map(|symbol| ImageSymbol {
        name: (u64::from(names.add(symbol.name)) << 32).to_le_bytes(),
        value: U32::new(LE, (symbol.address - program.sections[CODE].address) as u32),
        section_number: U16::new(LE, numbers[CODE]),
        typ: U16::new(LE, pe::IMAGE_SYM_DTYPE_FUNCTION << pe::IMAGE_SYM_DTYPE_SHIFT),
        storage_class: pe::IMAGE_SYM_CLASS_EXTERNAL,
        number_of_aux_symbols: 0,
    });
    entries.collect()
}

/// The string table, without the length that it begins with.
#[derive(Default)]
struct Names(Vec<u8>);

impl Names {
    fn end(&self) -> u32 {
        (size_of::<u32>() + self.0.len()) as u32
    }

    fn add(&mut self, name: &str) -> u32 {
        let offset = self.end();
        self.0.extend(name.bytes().chain([0]));
        offset
    }

    fn of_section(&mut self, name: &str) -> [u8; 8] {
        let mut field = [0; 8];
        let short = if name.len() > field.len() { format!("/{}", self.add(name)) } else { name.into() };
        field[..short.len()].copy_from_slice(short.as_bytes());
        field
    }
}
