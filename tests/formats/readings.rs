//! What the reader says it read, and the flags that repeat or override that.

use cvd::diagnostic::Setting;
use cvd::formats::{GraphFile, Input, ReadOptions};
use fastrand::Rng;

use super::{SPELLINGS, read, refusal, rounds, summary};

pub fn read_with_settings(settings: &[Setting], content: &[u8]) -> cvd::Result<GraphFile> {
    let mut options = ReadOptions::default();
    settings.iter().try_for_each(|it| options.set(it.option, it.text().unwrap()))?;
    GraphFile::read(Input::new("-", content), &options)
}

#[test]
fn the_flags_of_a_reading_repeat_it() {
    for (files, expected) in SPELLINGS {
        for (call, content) in files {
            let flags = read(call, content).unwrap().reading.settings;
            let again = read_with_settings(&flags, content.as_bytes())
                .unwrap_or_else(|error| panic!("{content}{flags:?}: {error}"));
            assert_eq!(summary(&again), expected, "{content}{flags:?}");
            assert_eq!(again.reading.settings, flags, "{content}");
        }
    }
}

#[test]
fn one_note_says_how_a_table_was_read() {
    let file = read("- max-distance=5", "dist,sample1,sample2\n0,a,a\n4.5,a,b\n20,b,c\n").unwrap();
    assert_eq!(
        file.notes[1].cause,
        "read it as a table of pairs; ends in columns 2 \"sample1\" and 3 \"sample2\"; value in column 1 \"dist\"; \
         values from 4.5 to 20; first pair \"a\" and \"b\" at 4.5"
    );
}

#[test]
fn the_histogram_counts_each_value_in_its_bin_and_needs_no_limit() {
    for seed in 0..rounds() / 10 {
        let mut rng = Rng::with_seed(seed);
        let (exponent, offset) = (rng.i32(-12..12), rng.choice([0, -500, 100_000]).unwrap());
        let values: Vec<f64> = (0..rng.usize(1..60))
            .map(|_| format!("{}e{exponent}", offset + rng.i32(0..1000)).parse().unwrap())
            .collect();
        let rows =
            values.iter().enumerate().map(|(row, value)| format!("a{row},b{row},{value:e}\n"));
        let content = format!("source,target,value\n{}", rows.collect::<String>());
        let bins = read("- inspect=yes", &content).unwrap().reading.histogram;
        assert!(bins.len() <= 22, "{bins:?}");
        assert_eq!(bins.iter().map(|bin| bin.count).sum::<u64>(), values.len() as u64, "{content}");
        for bin in bins {
            let inside = values.iter().filter(|value| (bin.from..bin.to).contains(value));
            assert_eq!(inside.count() as u64, bin.count, "{content}");
        }
    }
}

#[test]
fn each_guess_has_a_flag_that_overrides_it() {
    let (triangle, square) = ("1\n9 2\n9 1 3\n", ",a,b,c\na,0,9,1\nb,1,0,9\nc,9,2,0\n");
    for (call, content, expected) in [
        ("- max-distance=2 diagonal=no", triangle, "4: 1-2 2-3 2-4"),
        ("- max-distance=2 diagonal=yes accept=wrong-way", triangle, "3: 2-3"),
        ("- max-distance=2 shape=lower", square, "3: a-b b-c"),
        ("- max-distance=2 shape=upper", square, "3: a-c"),
        ("- max-distance=2 labels=1", "7 0 1\n8 1 0\n", "2: 7-8"),
        ("- max-distance=2 labels=2", "x a 0 1\ny b 1 0\n", "2: a-b"),
        ("- max-distance=2 labels=ten", "2\nWolf 1    \nWolf 2     1\n", "2: Wolf 1-Wolf 2"),
        ("- skip=1", "x y\na b\n", "2: a-b"),
        ("- quotes=no", "\"a,b\"\n", "2: \"a-b\""),
        ("- max-distance=2 decimal-comma=yes", "a;b;1,234\n", "2: a-b"),
        ("- columns=1+2,3+4", "f 1 g 1\nf 1 f 2\n", "3: f:1-f:2 f:1-g:1"),
    ] {
        let file = read(call, content).unwrap_or_else(|error| panic!("{call}: {error}"));
        assert_eq!(summary(&file), expected, "{call}");
    }
}

#[test]
fn an_id_that_is_unique_only_within_its_family_or_dataset_takes_that_along() {
    let splink =
        "p,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n.9,x,y,1,1\n.9,x,y,1,2\n";
    let plink = "FID1 IID1 FID2 IID2\nf 1 g 1\nf 1 f 2\n";
    assert_eq!(summary(&read("-", splink).unwrap()), "3: x:1-y:1 x:1-y:2");
    assert_eq!(summary(&read("-", plink).unwrap()), "3: f:1-f:2 f:1-g:1");

    let rows: String = (0..5000).map(|row| format!("f a{row} f b{row}\n")).collect();
    let late = format!("FID1 IID1 FID2 IID2\n{rows}g a7 f b9\n");
    let said = refusal("-", &late);
    assert!(said.contains("--columns 1+2,3+4"), "{said}");
}

#[test]
fn a_refusal_names_the_candidates() {
    let message = refusal("- threshold=1", "from,to,left,right\na,b,1,2\n");
    assert!(message.contains("3 \"left\"") && message.contains("4 \"right\""), "{message}");
    let matrix = ",a,b,c,d\na,0,1,9,9\nb,1,0,2,9\nc,9,2,0,9\nd,9,9,9,0\n";
    assert!(
        refusal("- max-distance=2 score-column=3", matrix).contains("leave out --score-column")
    );
}
