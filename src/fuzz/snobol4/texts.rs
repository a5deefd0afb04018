//! What the other forms take for granted: how a program is laid out, operators without brackets, texts that may be
//! ill formed, and files.

use super::forms::{Form, Only, Sort, sort};

sort! { LAYOUT:
    "" => 2 "", 2 "\n", 2 "1; 'a'; ; (2.5); S1; ", 2 "S3 = 'b';\n* a comment\n", 1 "S3 = 'b';* a comment; S3 = 'c'\n",
        2 "S3 = 'a'\n+ 'b'\n.\t'c'\n", 1 Exact "S3 = 'a';; S3 = 'b'\n", 1 Exact "\n; S3 = 'c'\n",
        1 Exact "S3 = 'a';-CASE 1\n", 1 Exact "\n-LINE 70\n", 1 "\n-EJECT\n",
        1 Csnobol4 "S3 = 'a'\n# a comment\n-UNLIST\n+ 'b'\n",
        1 Spitbol "\n-NOFAIL\n\tIDENT(S3, 'a')\n-FAIL\n", 1 Spitbol ":<CODE('-NOFAIL;* a comment; OUTPUT = &LINE :(SKIP);-FAIL')>\n";
}

// Only its precedences and its groupings tell what it means.
sort! { CHAIN:
    "" => 1 "I1", 4 "{operand}{sign}{operand}", 4 "{operand}{sign}{operand}{sign}{operand}", 2 "{chain}{sign}{operand}";
}

sort! { OPERAND:
    "" => 3 "I2", 2 "2", 2 "'1'", 2 "M<1,2>", 1 "-I1", 1 "12", 1 "({chain})";
}

sort! { SIGN:
    "" => 4 " ", 2 " + ", 2 " - ", 2 " * ", 1 " / ", 1 " | ", 1 " @ ", 1 " & ", 1 " # ", 1 " % ", 1 " ~ ";
}

sort! { TOKENS:
    "" => 1 "S3", 2 "{token}{token}", 3 "{token}{token}{token}", 2 "{token}{token}{token}{token}{token}";
}

sort! { TOKEN:
    "" => 8 " ", 3 "S3", 2 "I1", 1 "SIZE(", 2 "1", 1 "1.5", 1 "1E", 2 "'a'", 1 "'", 2 "(", 2 ")", 1 "A<", 1 "<", 1 ">", 1 "]",
        1 ",", 1 "=", 2 " = ", 1 " + ", 1 " ** ", 1 "_", 1 "-", 1 ".", 1 "$", 1 "~", 1 "\\", 1 "?", 1 "`", 1 ":", 1 " :(END)",
        1 " :S(END)", 1 "F(END)";
}

// The file is closed before it is opened again, so no buffer shows. No variable holds its name, which differs
// between implementations.
sort! { FILE:
    "" => 1 "DETACH(.FI)",
        4 Csnobol4 "OUTPUT(.FO, 20, {letters}, &FILE '.a'); FO = {line}; {motion}; FO = {line}; FO = {line}; ENDFILE(20); DETACH(.FO)",
        4 Csnobol4 "INPUT(.FI, 20, {letters}, &FILE '.a'); SHOW(FI); {motion}; SHOW(FI); SHOW(FI); ENDFILE(20); DETACH(.FI)",
        4 Spitbol "OUTPUT(.FO, 20, &FILE '.a' {flags}); FO = {line}; {motion}; FO = {line}; FO = {line}; ENDFILE(20)",
        4 Spitbol "INPUT(.FI, 20, &FILE '.a' {flags}); SHOW(FI); {motion}; SHOW(FI); SHOW(FI); ENDFILE(20)",
        6 "{file}; {file}";
}

sort! { LINE:
    "" => 2 "'abcde'", 1 "''", 1 "'ab  '", 1 "12", 1 "2.50", 1 "A", 1 "('a' CHAR(10) 'b')";
}

sort! { LETTERS:
    "" => 4 "''", 2 "'A'", 2 "'B3'", 1 "'C'", 1 "'T'", 1 "'W'", 1 "'X'", 1 "'2'", 1 "'(A80)'", 1 "'K,q'", 1 "'-A'";
}

sort! { FLAGS:
    "" => 4 "''", 2 "'[-a]'", 2 "'[-r3]'", 1 "' -l2'", 1 "' c'", 1 "'[-w -l3]'", 1 "'[-b64,-a]'", 1 "'[-z]'", 1 "'[-l0]'";
}

sort! { MOTION:
    "" => 4 "", 2 "REWIND(20)", 1 Csnobol4 "SHOW(SET(20, {ordinal}, {ordinal}))", 1 Spitbol "BACKSPACE(20)",
        1 Spitbol "EJECT(20)";
}
