//! gzip, zstd and the limits on an input.

use std::io::{self, Read};

use powerset_core::Nfa;
use powerset_io::{Automaton, Compression, Format, ReadOptions, WriteOptions};

use crate::random;
use crate::support::{is_out_of_memory, nfa, tight, write};

const BOTH: [Compression; 2] = [Compression::Gzip, Compression::Zstd];

fn compressed<'a>(automaton: impl Into<Automaton<'a>>, compression: Compression) -> Vec<u8> {
    let mut bytes = Vec::new();
    let options = WriteOptions::new().compression(compression);
    powerset_io::write(&mut bytes, automaton, Format::Mata, &options).unwrap();
    bytes
}

fn small() -> Nfa {
    nfa("%Initial p\n%Final q\np a q")
}

#[test]
fn many_blocks_give_the_same_bytes_on_any_number_of_threads() {
    for (compression, states, megabytes) in
        [(Compression::Gzip, 1200, 1), (Compression::Zstd, 4000, 4)]
    {
        let dfa = random::dfa(&mut random::rng(0), states, 80, 1.0);
        let plain = write(Format::Mata, &dfa);
        assert!(plain.len() > megabytes << 20);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| compressed(&dfa, compression))
        });
        assert!(one == three, "{compression:?}");
        let mut text = String::new();
        match compression {
            Compression::Gzip => {
                flate2::read::MultiGzDecoder::new(&one[..]).read_to_string(&mut text)
            }
            _ => zstd::Decoder::new(&one[..]).unwrap().read_to_string(&mut text),
        }
        .unwrap();
        assert!(text == plain, "{compression:?}");
    }
}

#[test]
fn the_extension_compresses_and_joined_files_are_read_whole() {
    let folder = tempfile::tempdir().unwrap();
    for compression in BOTH {
        let path = folder.path().join(format!("x.mata.{}", compression.extension()));
        powerset_io::write_path(&path, &small(), &WriteOptions::new()).unwrap();
        let bytes = std::fs::read(&path).unwrap();
        assert_eq!(bytes, compressed(&small(), compression));
        let document = powerset_io::read(&bytes.repeat(2)[..], "in", &ReadOptions::new()).unwrap();
        assert_eq!(document.automata(), [small(), small()]);
    }
}

#[test]
fn a_cut_or_damaged_stream_is_an_error() {
    let read = |bytes: &[u8]| powerset_io::read(bytes, "in", &ReadOptions::new());
    for compression in BOTH {
        let mut bytes = compressed(&small(), compression);
        for length in 2..bytes.len() {
            let message = read(&bytes[..length]).unwrap_err().to_string();
            assert!(message.contains("truncated"), "{compression:?}, {length}: {message}");
        }
        let in_content = bytes.len() - 6;
        bytes[in_content] ^= 1;
        assert!(read(&bytes).unwrap_err().to_string().contains("damaged"), "{compression:?}");
    }
}

#[test]
fn the_size_limit_counts_decompressed_bytes() {
    let size = write(Format::Mata, &small()).len() as u64;
    for compression in BOTH {
        let bytes = compressed(&small(), compression);
        let read = |limit| powerset_io::read(&bytes[..], "in", &ReadOptions::new().max_size(limit));
        assert!(read(size).is_ok());
        assert!(read(size - 1).unwrap_err().is_too_large());
    }
}

#[test]
fn a_bomb_is_stopped_by_the_budget() {
    let frame = zstd::bulk::compress(&vec![b'\n'; 1 << 20], 1).unwrap();
    let error = powerset_io::read(&frame.repeat(1000)[..], "in", &tight()).unwrap_err();
    assert!(error.is_too_large() && is_out_of_memory(&error), "{error}");
}

#[test]
fn an_endless_input_is_stopped() {
    let stop = |byte, options| powerset_io::read(io::repeat(byte), "in", &options).unwrap_err();
    assert!(stop(b'\n', ReadOptions::new().max_size(3 << 20)).is_too_large());
    assert!(is_out_of_memory(&stop(b'a', tight())));
    assert!(stop(0, ReadOptions::new()).is_not_an_automaton());
    let watched = stop(b'\n', ReadOptions::new().watch(|bytes| bytes < 2 << 20));
    assert_eq!(watched.io_error_kind(), Some(io::ErrorKind::Interrupted));
}
