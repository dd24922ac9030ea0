//! One program is one text, however it was saved.

use super::{analyse_bytes, analyse_files, codes};
use crate::frontend::FrontendOptions;
use crate::runtime::encoding::Encoding::{self, Cp866, Cp1251, Koi8r, Utf8, Utf16Be, Utf16Le};

fn encoded(text: &str, encoding: Encoding) -> Vec<u8> {
    text.chars().flat_map(|character| encoding.encode_char(character, &mut [0; 4]).unwrap().to_vec()).collect()
}

#[test]
fn random_programs_survive_every_encoding_and_line_end() {
    let mut random = fastrand::Rng::with_seed(1);
    let letters: Vec<_> = ('А'..='я').chain("ёЁ abcXYZ019.,".chars()).collect();
    for _ in 0..200 {
        let length = random.usize(..60);
        let noise: String = (0..length).map(|_| letters[random.usize(..letters.len())]).collect();
        let text = ["вывод \"@\"\n", "алг\nнач\n| @\nкон", "цел a | @\n"][random.usize(..3)].replace('@', &noise);
        let saved = text.replace('\n', ["\n", "\r\n", "\r"][random.usize(..3)]);
        let plain = [Utf8, Utf16Le, Utf16Be, Cp1251, Koi8r, Cp866].map(|encoding| encoded(&saved, encoding));
        let marked = [Utf8, Utf16Le, Utf16Be].map(|encoding| encoded(&format!("\u{feff}{saved}"), encoding));
        for bytes in plain.iter().chain(&marked) {
            let analysis = analyse_bytes(bytes);
            assert_eq!(analysis.sources.files[0].text, text, "{bytes:x?}");
            assert_eq!(codes(&analysis), [""; 0]);
        }
    }
}

#[test]
fn split_letters_are_joined_and_the_dos_ending_is_dropped() {
    assert_eq!(analyse_bytes("цел мои\u{306}, все\u{308}2\u{1a}").sources.files[0].text, "цел мой, всё2");
}

#[test]
fn a_named_encoding_leaves_a_plainly_different_file_alone() {
    let program = encoded("ВКЛЮЧИТЬ \"б\"", Koi8r);
    let options = FrontendOptions { encoding: Some(Koi8r), ..FrontendOptions::default() };
    let analysis = analyse_files(&[("а.kum", &program), ("б", "вывод 1".as_bytes())], &options);
    assert_eq!(analysis.sources.files[1].text, "вывод 1");
}
