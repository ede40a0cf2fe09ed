import base64
import logging

import pytest

from phonodex.lexicon.entry import Entry


def coded(value):
    return base64.b64encode(value.encode() if isinstance(value, str) else value).decode()


OPEN_LDAP = f"""# extended LDIF
# a comment that is
 folded
version: 1

dn: ou=people,dc=example,dc=org
objectClass: organizationalUnit
ou: people

dn: uid=zhart,ou=people,dc=example,dc=org
objectClass: inetOrgPerson
uid: zhart
cn;lang-de: Zoe Hartmann
cn:: {coded("Zoë Hart")}
sn: Hart
title: Head of
  Imaging
mail: zh@example.org
mail: zoe@example.org
userPassword:: {coded("hunter2")}
sambaNTPassword: hunter2
AstVoicemailPassword: hunter2
jpegPhoto:: /9j/4AAQ
 SkZJRgAB
description:< file:///nowhere/notes.txt

dn: cn=nurses,dc=example,dc=org
objectClass: groupOfNames
cn: nurses
member: uid=zhart,ou=people,dc=example,dc=org

# search result
search: 2
result: 4 Size limit exceeded
"""


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_people_are_read_without_their_passwords(read, caplog, end):
    caplog.set_level(logging.INFO)
    fields = {"dn": "uid=zhart,ou=people,dc=example,dc=org", "uid": "zhart", "sn": "Hart", "title": "Head of Imaging"}
    fields |= {"mail": "zh@example.org", "mail_2": "zoe@example.org"}
    assert read(OPEN_LDAP.replace("\n", end)) == [
        Entry("Zoë Hart", id="zhart", aliases=["Zoe Hartmann"], fields=fields)
    ]
    assert "left out: 2, the first on line 6" in caplog.text
    assert "Size limit exceeded" in caplog.text


def test_active_directory(read):
    person = "changetype: add\nobjectClass: person\nobjectClass: user\n"
    content = (
        f"dn: CN=rvale,DC=x\n{person}cn: rvale\ngivenName: Rob\nsn: Vale\nmiddleName: Ian\nsAMAccountName: rvale\n"
        f"generationQualifier: Jr.\nmsExchMailboxGuid:: {coded(bytes(range(200, 216)))}\nms-Mcs-AdmPwd: hunter2\n\n"
        f"dn: CN=PC12,DC=x\n{person}objectClass: computer\ncn: PC12\n"
    )
    (rob,) = read(content.encode("utf-16"))
    assert (rob.text, rob.id, rob.aliases) == (
        "Rob Vale",
        "rvale",
        ("Rob Ian Vale", "Rob Vale Jr.", "Rob Ian Vale Jr."),
    )
    assert [*rob.fields] == ["dn", "givenName", "sn", "middleName", "sAMAccountName", "generationQualifier"]


def test_an_address_book_with_no_classes_and_flags_that_name_attributes(read):
    content = "dn: cn=Robert Vale\ncn: Robert Vale\nmozillaNickname: Bob\nmail: r@example.org\ndn: cn=b\ncn: Al Poe\n"
    assert [(one.id, one.aliases) for one in read(content, id_column="mail")] == [
        ("r@example.org", ("Bob", "Bob Vale")),
        ("Al Poe", ()),
    ]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [("changetype: delete", "a change"), ("cn:: !!", "base64"), ("cn:: 6Q==", "UTF-8"), ("hunter2", "NAME: value")],
)
def test_a_bad_record_costs_only_itself_and_shows_no_password(read, lines, cause):
    bad, good = read(f"dn: cn=a\n{lines}\nuserPassword: hunter2\n\ndn: cn=b\ncn: Al Poe\n")
    assert (bad.line, cause in bad.reason, good.text) == (1, True, "Al Poe")
    assert "hunter2" not in str(bad)
