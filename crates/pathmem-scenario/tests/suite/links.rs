//! Links as people type and paste them give the same run as clean ones.

use crate::{assert_says, linked, typed};
use pathmem_scenario::{Scenario, Value};

#[test]
fn a_link_holds_only_what_differs_from_the_defaults() {
    let cases: &[(&[(&str, &str)], &str)] = &[
        (&[("model", "walker"), ("c1", "0.10"), ("wave", " j0( x ) "), ("format", "1")], ""),
        (&[("c2", "1e-2"), ("c1", "1,5")], "c1=1.5&c2=0.01"),
        (&[("tol", "0.0000000001"), ("model", "Stefan")], "model=stefan&tol=1e-10"),
        (
            &[("force", "-k * x + sin(2 t)"), ("param.k", "2"), ("param.q", "3")],
            "force=-k*x+sin(2%20t)&param.k=2",
        ),
        (&[("force", "max(1, 2, x)")], "force=max(1,%202,%20x)"),
        (
            &[("preset", "chaotic-walker"), ("c1", "1.5"), ("c2", "0.1")],
            "preset=chaotic-walker&c2=0.1",
        ),
        (&[("preset", "non-walker"), ("t_end", "")], "preset=non-walker&t_end="),
        (&[("model", "walker2d"), ("x0", "-2; 2,5")], "model=walker2d&x0=-2&x0=2.5"),
        (&[("panels", "Scene; phase"), ("autoplay", "yes")], "panels=scene,phase"),
        (&[("at", "5"), ("autoplay", "no")], "at=5"),
        (&[("at", "5"), ("autoplay", "yes")], "autoplay=true&at=5"),
    ];
    for (keys, link) in cases {
        let scenario = typed(keys);
        assert_eq!(scenario.to_link(), *link);
        assert!(linked(link).same_run(&scenario), "{link}");
        assert_eq!(linked(link).view(), scenario.view(), "{link}");
    }
}

#[test]
fn untidy_links_read_as_clean_ones() {
    let clean = linked("?c1=0.5&c2=0.01&x0=-100");
    let cases = [
        "c1=0.5&c2=0.01&x0=-100",
        "https://example.org/a=b/index.html?c1=0.5&c2=0.01&x0=-100#notes",
        "index.html#c1=0.5&c2=0.01&x0=-100",
        "#?c1=0.5&c2=0.01&x0=-100:~:text=wave",
        "?c1=9&c2=0.01#c1=0.5&x0=-100",
        "?C1=0.5&C2=1E-2&X0=-1e+2",
        " ? c1 = 0.5 &%20c2=%C2%A00.01+&x0=-%20100\n",
        "?c1=0,5&c2=0%2C01&x0=−100",
        "?c1=%2B.5&c2=1e%E2%88%922&x0=%E2%80%931e%202",
        "?c1=0.5&amp;c2=0.01&amp;amp;x0=-100&",
        "?c1=0.5&#38;c2=0.01&#x26;x0=-100",
        "?utm_source=mail&c1=0.5&fbclid=a-b&c2=0.01&_hsenc=1&x0=-100?gclid=x&UTM_Medium",
        "<https://example.org/?c1=0.5&c2=0.0\r\n1&x0=-100>",
        "?c1=0.5&c2=0.01&x0=-100).",
        "?c1%3D0.5%26c2%3D0.01%26x0%3D-100",
        "?c1=1%252F2&c2=0.01&x0=-100&x0=-1e2",
    ];
    for link in cases {
        assert_eq!(linked(link).values(), clean.values(), "{link}");
    }
    let named = linked("?MODEL=Stefan&Method=PAPER&Boundary=+Flux&T-End=2&Preset=Heat_Flux");
    assert_eq!(named.to_link(), "model=stefan&preset=heat-flux&t_end=2&method=paper");
    assert_eq!(linked("?FORCE=-k*X&PARAM.K=2").to_link(), "force=-k*X&param.k=2");
    assert_eq!(linked("https://example.org/index.html"), Scenario::new());
}

#[test]
fn a_plus_is_a_plus_unless_a_form_encoder_wrote_it() {
    let cases = [
        ("1+0.5*sin(t)", "1+0.5*sin(t)"),
        ("1+t", "1+t"),
        ("1e+2+t", "1e+2+t"),
        ("1%2Bt", "1+t"),
        ("1%20+%20t", "1+t"),
        ("1+0.5*sin%28t%29", "1+0.5*sin(t)"),
        ("1%2Bt+sin(t)", "1+t+sin(t)"),
        ("1+%2B+0.5+sin%282+pi+t%29", "1+0.5 sin(2 pi t)"),
        ("2+*+t", "2*t"),
        ("t+", "t"),
        ("t%2Cf%0A0%2C+1%0A2%2C+3", "table:0,1;2,3"),
    ];
    for (raw, meant) in cases {
        let values = linked(&format!("?model=stefan&f={raw}")).values();
        assert_eq!(values[1].1, Value::Text(meant.into()), "{raw}");
    }
    let (_, notices) = Scenario::from_link("?model=stefan&f=sin%282+pi+t%29");
    assert_says(&notices[0].message, &["f: ", "read as plus"]);
}

#[test]
fn one_bad_key_keeps_the_rest_and_is_named() {
    let cases = [
        ("c1=abc", "c1", "not a number"),
        ("c1=", "c1", "missing"),
        ("c1=-1", "c1", "at least 0"),
        ("c1=NaN", "c1", "not a number"),
        ("c1=1e999", "c1", "finite"),
        ("x0=1,000", "x0", "ambiguous"),
        ("tend=5", "tend", "t_end"),
        ("mehtod=paper", "mehtod", "method"),
        ("method=papre", "method", "Did you mean paper"),
        ("model=steven", "model", "unknown"),
        ("preset=Chaotic", "preset", "Did you mean chaotic-walker"),
        ("preset=nothing", "preset", "unknown"),
        ("model=walker&preset=melting", "preset", "model=stefan"),
        ("f=2", "f", "model=stefan"),
        ("force=sin(", "force", "must follow"),
        ("force=-kx", "force", "k*x"),
        ("format=2", "format", "newer"),
        ("modes=2.5", "modes", "whole"),
        ("map_c1_min=7", "map_c1_min", "below"),
        ("param.2=1", "param.2", "letter"),
        ("panels=sceen", "panels", "scene"),
    ];
    for (bad, key, words) in cases {
        let (scenario, notices) = Scenario::from_link(&format!("?c2=0.05&{bad}&v0=2"));
        assert_eq!(scenario.to_link(), "c2=0.05&v0=2", "{bad}");
        assert_eq!(notices.len(), 1, "{notices:?}");
        assert_eq!(notices[0].key, key);
        assert_says(&notices[0].message, &[key, words]);
    }
}

#[test]
fn a_value_is_the_same_in_any_spelling() {
    for (link, key, word) in [
        ("clip=Yes&clip=1", "clip", "true"),
        ("clip", "clip", "true"),
        ("material=Ice", "material", "water"),
        ("f=2&f=2.0", "f", "2"),
        ("f=1+t&f=1 + t", "f", "1+t"),
    ] {
        let (scenario, notices) = Scenario::from_link(&format!("model=stefan&{link}"));
        assert_eq!((&*scenario.word(key), notices), (word, vec![]), "{link}");
        assert!(scenario.keys().iter().any(|control| control.name == key), "{link}");
    }
}

#[test]
fn a_guess_comes_with_a_notice() {
    let cases = [
        ("c1=1&c1=2", "c1=2", "more than once"),
        ("force=-k*x", "force=-k*x&param.k=1", "no value"),
        ("preset=tilt&param.gg=2", "preset=tilt", "param.gg"),
        ("panels=scene,nope,phase", "panels=scene,phase", "nope"),
        ("model=walker2d&x0=-2,2", "model=walker2d&x0=-2.2", "repeat the key"),
        ("model=walker2d&x0=1&x0=2&y0=3", "model=walker2d&x0=1&x0=2", "each droplet"),
        ("model=stefan&l0=1", "model=stefan", "theta0"),
        ("preset=heat-flux&t0=9", "model=stefan&preset=heat-flux", "later than"),
    ];
    for (link, kept, words) in cases {
        let (scenario, notices) = Scenario::from_link(link);
        assert_eq!((&*scenario.to_link(), notices.len()), (kept, 1), "{notices:?}");
        assert_says(&notices[0].message, &[words]);
    }
    let (scenario, notices) = Scenario::from_link(&"c1=2&".repeat(100_000));
    assert_eq!(scenario.to_link(), "c1=2");
    assert_says(&notices[0].message, &["400 keys"]);
    let (scenario, notices) = Scenario::from_link(&format!("c1=2&force={}x", "x+".repeat(100_000)));
    assert_eq!(scenario.to_link(), "c1=2");
    assert_says(&notices[0].message, &["force", "2000 characters"]);
}

#[test]
fn json_holds_the_same_scenario() {
    let scenario = linked("model=walker2d&x0=-2&x0=2&fx=-ω*x&param.ω=0.1&panels=scene&autoplay=0");
    let json = scenario.to_json();
    assert_eq!(
        json.split_whitespace().collect::<String>(),
        r#"{"format":1,"model":"walker2d","fx":"-ω*x","x0":[-2,2],"panels":["scene"],"autoplay":false,"param.ω":0.1}"#
    );
    let (read, notices) = Scenario::from_json(&format!("\u{feff}{json}")).unwrap();
    assert_eq!((read.to_link(), notices), (scenario.to_link(), vec![]));

    let text = r#"{"model":"stefan","f":{"t":[0,2],"f":[1,3]},"t0":null,"tol":"1e\u22129","c1":1}"#;
    let (read, notices) = Scenario::from_json(text).unwrap();
    assert_eq!(read.to_link(), "model=stefan&f=table:0,1;2,3&tol=1e-9");
    assert_eq!(notices[0].key, "c1");
    assert_says(&Scenario::from_json("{\n\"c1\": 1\n\"c2\": 2}").unwrap_err().message, &["line 3"]);
    for text in ["", "[1]", "{} {}", &"[".repeat(100_000)] {
        assert!(Scenario::from_json(text).is_err());
    }
}

#[test]
fn typed_text_stays_text() {
    let scenario = typed(&[("force", "</script>\"&c1=9#'")]);
    assert_eq!(scenario.to_link(), "force=%3C/script%3E%22%26c1%3D9%23%27");
    assert_says(&scenario.to_json(), &[r#""\u003c/script>\"&c1=9#'""#]);
}
