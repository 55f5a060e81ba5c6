// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * inih splits the lines, but how it treats indentation, comments, long lines and empty sections
 * depends on how it was built. So next_line() hands it only lines that every build reads alike.
 */
#include "config.h"
#include "profile.h"

#include <ctype.h>
#include <errno.h>
#include <ini.h>
#include <stdlib.h>
#include <string.h>

/* Without its comment; inih's own limit is a little higher. */
#define MAX_LINE            160
#define UTF8_BOM            "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"

struct parser {
	struct config *config;
	struct failure *failure;
	const char *at, *end;
	bool force, failed;
	bool awaiting; /* inih has a line for which it has not called back */
	bool header;   /* that line opens a section */
	int line;
	/* `force` may follow the value that needs it, so that is judged at the section's end. */
	int forced_line;
	struct failure unforced;
};

static bool starts_with(const char *at, const char *end, const char *prefix)
{
	return (size_t)(end - at) >= strlen(prefix) && !memcmp(at, prefix, strlen(prefix));
}

/* Copies the next line without its comment, and with each run of blanks as one inner space. */
static int take_line(struct parser *parser, char line[MAX_LINE + 1])
{
	const char *at = parser->at, *end = parser->end;
	bool blank = false, comment = false;
	size_t length = 0;

	parser->line++;
	/* On any line, since files get concatenated. */
	if (starts_with(at, end, UTF8_BOM))
		at += strlen(UTF8_BOM);
	for (; at < end && *at != '\n' && *at != '\r'; at++) {
		bool no_break = starts_with(at, end, UTF8_NO_BREAK_SPACE);

		comment |= *at == '#' || *at == ';';
		if (comment || no_break || isspace((unsigned char)*at)) {
			at += no_break;
			blank = length > 0;
			continue;
		}
		if (length + blank >= MAX_LINE)
			return fail_input(parser->failure,
					  "more than %d characters before any comment", MAX_LINE);
		if (!isprint((unsigned char)*at))
			return fail_input(parser->failure,
					  "column %d is not plain ASCII; retype it",
					  (int)(at - parser->at) + 1);
		if (blank)
			line[length++] = ' ';
		line[length++] = *at;
		blank = false;
	}
	line[length] = '\0';
	parser->at = at + (starts_with(at, end, "\r\n") ? 2 : at < end);
	return 0;
}

static int check_line(struct parser *parser, const char *line)
{
	const char *close = strchr(line, ']');

	parser->header = line[0] == '[';
	if (parser->header && (!close || close[1]))
		return fail_input(parser->failure, "'%.40s' is not a section header; write [NAME]",
				  line);
	parser->awaiting = line[0];
	return 0;
}

static char *next_line(char *line, int size, void *context)
{
	struct parser *parser = context;
	char clean[MAX_LINE + 1];

	if (parser->failed)
		return NULL;
	/* inih reports a section only with a key, so each header is followed by a made-up one. */
	if (parser->awaiting && parser->header) {
		snprintf(line, size, "section=");
		return line;
	}
	if (parser->awaiting)
		parser->failed = fail_input(parser->failure, "expected KEY = VALUE or [NAME]");
	else if (parser->at == parser->end)
		return NULL;
	else
		parser->failed = take_line(parser, clean) || check_line(parser, clean);
	if (parser->failed)
		return NULL;
	snprintf(line, size, "%s", clean);
	return line;
}

/* Copies text without the spaces and the quotes around it. Returns whether it was quoted. */
static bool unquote(char out[MAX_LINE + 1], const char *text)
{
	int length;
	bool quoted;

	text += *text == ' ';
	length = (int)strlen(text);
	length -= length && text[length - 1] == ' ';
	quoted = length >= 2 && (*text == '"' || *text == '\'') && text[length - 1] == *text;
	snprintf(out, MAX_LINE + 1, "%.*s", length - 2 * quoted, text + quoted);
	return quoted;
}

static int close_section(struct parser *parser)
{
	const struct config *config = parser->config;

	if (parser->forced_line && !config->items[config->count - 1].values[SPEC_FORCE]) {
		parser->line = parser->forced_line;
		return fail_input(parser->failure, "%s; in a file, --force is 'force = on'",
				  parser->unforced.text);
	}
	parser->forced_line = 0;
	return 0;
}

static int open_section(struct parser *parser, const char *section)
{
	struct config *config = parser->config;
	char name[MAX_LINE + 1];

	if (close_section(parser))
		return -1;
	if (!unquote(name, section))
		for (char *at = name; *at; at++)
			*at = (char)tolower((unsigned char)*at);
	if (profile_name_check(name, parser->failure))
		return -1;
	if (config_find(config, name))
		return fail_input(parser->failure, "[%s] is given twice; merge the two", name);
	if (config->count == CONFIG_MAX_PROFILES)
		return fail_input(parser->failure, "more than %d profiles", CONFIG_MAX_PROFILES);
	memcpy(config->items[config->count++].name, name, strlen(name) + 1);
	return 0;
}

static int check_one_default(const struct config *config, struct failure *failure)
{
	const struct profile_spec *last = &config->items[config->count - 1];

	for (const struct profile_spec *spec = config->items; spec < last; spec++)
		if (spec->values[SPEC_DEFAULT] && last->values[SPEC_DEFAULT])
			return fail_input(failure, "[%s] is the default already; keep one",
					  spec->name);
	return 0;
}

static int add_key(struct parser *parser, const char *key, const char *text)
{
	struct config *config = parser->config;
	struct profile_spec *spec;
	char value[MAX_LINE + 1];

	if (!config->count)
		return fail_input(parser->failure,
				  "'%.40s' is outside any section; put [" CUBIC_DEFAULT_NAME
				  "] above it",
				  key);
	spec = &config->items[config->count - 1];
	unquote(value, text);
	if (!spec_add(spec, key, value, parser->force, parser->failure))
		return check_one_default(config, parser->failure);
	if (!parser->forced_line) {
		parser->forced_line = parser->line;
		parser->unforced = *parser->failure;
	}
	return spec_add(spec, key, value, true, parser->failure);
}

static int on_entry(void *context, const char *section, const char *key, const char *value)
{
	struct parser *parser = context;

	parser->awaiting = false;
	parser->failed = parser->header ? open_section(parser, section)
					: add_key(parser, key, value ? value : "");
	return !parser->failed;
}

/*
 * Narrows UTF-16 with a byte-order mark to a byte for each character, which is enough because all
 * but comments is ASCII. Returns the new size, or 0 if the text is not that.
 */
static size_t narrow_utf16(const char *text, size_t size, char *out)
{
	const unsigned char *bytes = (const unsigned char *)text;
	bool big = starts_with(text, text + size, "\xfe\xff");

	if (size % 2 || (!big && !starts_with(text, text + size, "\xff\xfe")))
		return 0;
	for (size_t i = 0; i < size; i += 2) {
		unsigned int unit = bytes[i + !big] << 8 | bytes[i + big];

		out[i / 2] = unit == 0xfeff || unit == 0xa0 ? ' '
			     : unit < 0x80                  ? (char)unit
							    : '\x80';
	}
	return size / 2;
}

/* Unmarked UTF-16, and UTF-32, have a zero byte beside each ASCII character. */
static int check_encoding(const char *text, size_t size, struct failure *failure)
{
	const char *zero = memchr(text, '\0', size);
	int line = 1;

	if (!zero)
		return 0;
	for (; text < zero; text++)
		line += *text == '\n';
	return fail_input(failure,
			  "line %d: a zero byte, as in unmarked UTF-16; save the file as UTF-8",
			  line);
}

int config_parse(struct config *config, const char *text, size_t size, bool force,
		 struct failure *failure)
{
	struct parser parser = {.config = config, .failure = failure, .force = force};
	char narrowed[CONFIG_MAX_BYTES / 2] = "";
	size_t length;

	memset(config, 0, sizeof(*config));
	if (size > CONFIG_MAX_BYTES)
		return fail_input(failure, "larger than the limit of %d KiB for a config file",
				  CONFIG_MAX_BYTES / 1024);
	length = narrow_utf16(text, size, narrowed);
	parser.at = length ? narrowed : text;
	parser.end = parser.at + (length ?: size);
	if (check_encoding(parser.at, parser.end - parser.at, failure))
		return -1;
	if (ini_parse_stream(next_line, &parser, on_entry, &parser) && !parser.failed)
		parser.failed = fail_input(failure, "expected KEY = VALUE or [NAME]");
	if (!parser.failed && !close_section(&parser))
		return 0;
	config->count = 0;
	return fail_input(failure, "line %d: %s", parser.line, failure->text);
}

int config_read(struct config *config, const char *path, bool force, struct failure *failure)
{
	char *text = malloc(CONFIG_MAX_BYTES + 1);
	FILE *file = text ? fopen(path, "re") : NULL;
	size_t size = file ? fread(text, 1, CONFIG_MAX_BYTES + 1, file) : 0;
	int status = 0;

	if (!file || ferror(file))
		status = fail(failure, "cannot read %.200s: %s", path, strerror(errno));
	else if (config_parse(config, text, size, force, failure))
		status = fail_input(failure, "%.200s: %s", path, failure->text);
	if (file)
		fclose(file);
	free(text);
	return status;
}

void config_print(FILE *out, const struct config *config)
{
	foreach(spec, config) {
		if (spec != config->items)
			fputc('\n', out);
		spec_print(out, spec);
	}
}

int config_write(const struct config *config, const char *path, const char *draft,
		 struct failure *failure)
{
	FILE *file = fopen(draft, "we");
	bool failed;

	if (file) {
		config_print(file, config);
		failed = ferror(file);
		if (!fclose(file) && !failed && !rename(draft, path))
			return 0;
	}
	return fail(failure, "cannot write %s: %s", path, strerror(errno));
}

struct profile_spec *config_find(struct config *config, const char *name)
{
	for (size_t i = 0; i < config->count; i++)
		if (!strcmp(config->items[i].name, name))
			return &config->items[i];
	return NULL;
}
