import { type Block, chunkBlocks } from '../../chunking/index.js';
import { MAX_UNPACKED_BYTES, megabytes } from '../../limits.js';
import { markdownBlocks } from '../markdown/index.js';
import type { Parsed } from '../reader.js';
import { type Fields, fieldLine, listOf, propertyLines, resolve, textOf } from './schema.js';

const METHODS = new Set(['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace', 'query']);

/** OpenAPI 3 and Swagger 2: an overview, then a section for each operation. */
export async function readOpenApi(api: Fields): Promise<Parsed> {
  const title = textOf(resolve(api, api.info).title);
  const blocks: Block[] = [{ kind: 'heading', level: 1, text: title }];
  let size = 0;
  const add = async (paragraphs: string[]): Promise<void> => {
    for (const paragraph of paragraphs) {
      size += paragraph.length;
      if (size > MAX_UNPACKED_BYTES) {
        throw new Error(`too large: its references unfold to over ${megabytes(MAX_UNPACKED_BYTES)}`);
      }
      for (const block of await markdownBlocks(paragraph)) {
        blocks.push(block.kind === 'heading' ? { kind: 'text', text: `**${block.text}**` } : block);
      }
    }
  };

  await add(overview(api));
  for (const [path, value] of [api.paths, api.webhooks].flatMap((paths) =>
    Object.entries(resolve(api, paths)),
  )) {
    const item = resolve(api, value);
    for (const method of Object.keys(item).filter((key) => METHODS.has(key))) {
      const operation = resolve(api, item[method]);
      const call = `${method.toUpperCase()} ${path}`;
      const summary = textOf(operation.summary ?? item.summary);
      blocks.push({ kind: 'heading', level: 2, text: summary ? `${call}: ${summary}` : call });
      await add([`\`${call}\`${summary && `: ${summary}`}`, ...describe(api, item, operation)]);
    }
  }
  return { title, chunks: await chunkBlocks(blocks) };
}

function overview(api: Fields): string[] {
  const info = resolve(api, api.info);
  const described = (list: unknown, key: string): string[] =>
    listOf(list)
      .map((value) => resolve(api, value))
      .map((entry) => joined('- ' + textOf(entry[key]), textOf(entry.description)));
  const host = textOf(api.host) && [`- ${textOf(api.host)}${textOf(api.basePath)}`];
  const schemes = resolve(api, resolve(api, api.components).securitySchemes ?? api.securityDefinitions);
  const authentication = Object.entries(schemes).map(([name, value]) => {
    const scheme = resolve(api, value);
    return fieldLine(api, name, scheme, [scheme.scheme, scheme.in, scheme.name].map(textOf));
  });
  return [
    textOf(info.description),
    textOf(info.version) && `Version: ${textOf(info.version)}`,
    labelled('Servers', host || described(api.servers, 'url')),
    labelled('Authentication', authentication),
    labelled(
      'Tags',
      described(
        listOf(api.tags).filter((tag) => resolve(api, tag).description),
        'name',
      ),
    ),
  ];
}

function describe(api: Fields, item: Fields, operation: Fields): string[] {
  const declared = [...listOf(item.parameters), ...listOf(operation.parameters)].map((value) =>
    resolve(api, value),
  );
  // An operation's own parameter replaces the path's of the same name and place.
  const parameters = [
    ...new Map(declared.map((one) => [`${textOf(one.in)} ${textOf(one.name)}`, one])).values(),
  ];
  const body = parameters.find((one) => one.in === 'body') ?? resolve(api, operation.requestBody);
  const parameterLines = parameters
    .filter((one) => one !== body)
    .map((one) => {
      const notes = [textOf(one.in) && `in ${textOf(one.in)}`, one.required === true ? 'required' : ''];
      return fieldLine(
        api,
        textOf(one.name ?? one.type),
        resolve(api, one.schema ?? one),
        notes,
        textOf(one.description),
      );
    });
  const responseLines = Object.entries(resolve(api, operation.responses)).flatMap(([status, value]) => {
    const response = resolve(api, value);
    const fields = status.startsWith('2') ? propertyLines(api, schemaOf(api, response)) : [];
    return [joined(`- ${status}`, textOf(response.description)), ...fields.map((line) => `  ${line}`)];
  });
  const security = listOf(operation.security ?? api.security).flatMap((need) =>
    Object.entries(resolve(api, need)).map(([name, scopes]) =>
      [name, ...listOf(scopes).map(textOf)].join(' '),
    ),
  );
  return [
    operation.deprecated === true ? 'Deprecated.' : '',
    textOf(operation.description ?? item.description),
    labelled('Parameters', parameterLines),
    labelled(
      'Request body',
      [textOf(body.description), ...propertyLines(api, schemaOf(api, body))].filter(Boolean),
    ),
    labelled('Responses', responseLines),
    [
      security.length > 0 ? `Authentication: ${security.join(', ')}` : '',
      textOf(operation.operationId) && `Operation ID: \`${textOf(operation.operationId)}\``,
    ].join('\n'),
  ];
}

function schemaOf(api: Fields, message: Fields): unknown {
  const content = resolve(api, message.content);
  return message.schema ?? resolve(api, content['application/json'] ?? Object.values(content)[0]).schema;
}

function joined(name: string, description: string): string {
  return description ? `${name}: ${description.replace(/\s+/g, ' ')}` : name;
}

function labelled(label: string, lines: string[]): string {
  return lines.length > 0 ? `${label}:\n${lines.join('\n')}` : '';
}
