//! Random edits of texts, against the same edits of vectors.

use super::*;

#[test]
fn edits_agree_with_a_vector_and_never_touch_a_copy() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..300 {
        let (mut text, mut model) = (Text::from("начало"), "начало".chars().map(u32::from).collect::<Vec<_>>());
        let mut copies = Vec::new();
        for _ in 0..60 {
            let most = [2, 20, 200][random.usize(..3)];
            let new: Vec<u32> = (0..random.usize(..most)).map(|_| random.u32(0x600..0x700)).collect();
            let start = random.usize(..=model.len());
            let range = start..random.usize(start..=model.len());
            match random.u8(..5) {
                0 => {
                    text = text.appended(&new);
                    model.extend(&new);
                }
                1 => {
                    text = text.prepended(&new);
                    model.splice(..0, new);
                }
                2 => copies.push((text.borrow().to_owned(), model.clone())),
                _ => {
                    text.replace(range.clone(), &new);
                    model.splice(range, new);
                }
            }
            assert_eq!(text.chars(), model);
        }
        assert!(copies.iter().all(|(copy, model)| copy.chars() == model));
    }
}

#[test]
fn growing_at_both_ends_moves_a_text_only_a_few_times() {
    let mut text = Text::from("ab");
    let mut moves = 0;
    for step in 0..100_000 {
        let before = text.0;
        text = if step % 2 == 0 { text.appended(&[step]) } else { text.prepended(&[step]) };
        moves += usize::from(text.0 != before);
    }
    assert!(moves < 50, "{moves}");
}
