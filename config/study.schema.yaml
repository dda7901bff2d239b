# The kinds of table and the settings are filled in from the stages' declarations.
$schema: https://json-schema.org/draft/2020-12/schema
title: A mortflow study file
description: a set of keys such as name, rounds and tables
type: object
additionalProperties: false
properties:
  format_version: {description: "1, the version that this release reads", const: 1}
  name: {$ref: "#/$defs/text"}
  title: &words {description: text, type: [string, number, "null"]}
  source: *words
  notes: *words
  language: &language {enum: [en, fr, es, pt]}
  translations:
    description: 'languages with their title, source and notes, as in {fr: {title: La mortalité}}'
    type: object
    propertyNames: *language
    additionalProperties:
      type: object
      additionalProperties: false
      properties: {title: *words, source: *words, notes: *words}
  rounds:
    description: 'labels with their dates, as in {"2006": 2006-03-21}'
    type: object
    additionalProperties: {description: a decimal year or a date, type: [string, number]}
  inquiries:
    description: 'rounds with their kinds, as in {"2018": census}'
    type: object
    additionalProperties: {enum: [census, dhs, mics, survey, register]}
  tables:
    description: "kinds of table with their files, as in {children: children.csv}"
    type: object
    additionalProperties: false
  surveys: {description: a list of record files, type: array, items: {$ref: "#/$defs/survey"}}
  areas: {$ref: "#/$defs/table"}
  boundaries:
    description: a file name, or keys that include file
    type: [string, object]
    required: [file]
    additionalProperties: false
    properties:
      file: {description: a file name, type: string}
      key: {$ref: "#/$defs/text"}
      encoding: {description: "an encoding, such as cp1252", type: string}
  settings: {$ref: "#/$defs/settings"}
  regions:
    description: names of regions, each with the settings that differ there
    type: object
    additionalProperties: {$ref: "#/$defs/settings"}

$defs:
  text: {description: text, type: [string, number]}
  texts: {description: text or a list of texts, type: [string, number, array], items: {$ref: "#/$defs/text"}}
  columns: {description: "pairs of our name and yours", type: object, additionalProperties: {$ref: "#/$defs/text"}}
  table:
    description: a file name, or keys that include file
    type: [string, object]
    required: [file]
    additionalProperties: false
    properties:
      file: {description: a file name, type: string}
      sheet: {$ref: "#/$defs/text"}
      columns: {$ref: "#/$defs/columns"}
      region: {$ref: "#/$defs/text"}
      round: {$ref: "#/$defs/text"}
      sex: {enum: [male, female, both]}
      encoding: {description: "an encoding, such as cp1252", type: string}
      separator: {description: one character, type: string, pattern: "^[ -!#-~\t]$"}
      decimal: {enum: [".", ","]}
      where:
        description: "columns with the values to keep, as in {Record Type: Census}"
        type: object
        additionalProperties: {$ref: "#/$defs/texts"}
      across: {enum: [region]}
      records: {description: true or false, type: boolean}
      cells:
        description: "keys that include figures, as in {age: A2:A20, figures: [{range: B2:B20}]}"
        type: object
        required: [figures]
        properties:
          figures:
            description: "a list such as [{range: B2:C20, sex: B1:C1}]"
            type: array
            minItems: 1
            items:
              description: keys that include range
              type: object
              required: [range]
              properties:
                range: {description: "cells, such as B2:C20", type: string}
                every: {description: a number of rows, type: integer, minimum: 1}
                sideways: {description: a number of columns, type: integer, minimum: 1}
                times: {description: a whole number, type: integer, minimum: 1}
              additionalProperties: {$ref: "#/$defs/texts"}
        additionalProperties: {$ref: "#/$defs/texts"}
      parent: {enum: [mother, father]}
      per: {enum: [1, 100, 1000, 10000, 100000]}
      thousands: {description: true or false, type: boolean}
      day_first: {description: true or false, type: boolean}
      sexes:
        description: "your labels for the sexes, as in {male: H, female: M}"
        type: object
        additionalProperties: false
        properties: {male: {$ref: "#/$defs/text"}, female: {$ref: "#/$defs/text"}, both: {$ref: "#/$defs/text"}}
  survey:
    description: keys that include file and format
    type: object
    required: [file, format]
    additionalProperties: false
    properties:
      file: {description: a file name, type: string}
      format: {enum: [dhs, mics, ipums, records]}
      round: {$ref: "#/$defs/text"}
      by: {$ref: "#/$defs/texts"}
      encoding: {description: "an encoding, such as cp1252", type: string}
      decimal: {enum: [".", ","]}
      columns: {$ref: "#/$defs/columns"}
      codes:
        description: the codes for each answer
        type: object
        additionalProperties: false
        properties:
          male: {$ref: "#/$defs/texts"}
          female: {$ref: "#/$defs/texts"}
          alive: {$ref: "#/$defs/texts"}
          dead: {$ref: "#/$defs/texts"}
      missing:
        description: "our column names, each with its codes for a missing answer"
        type: object
        additionalProperties: {$ref: "#/$defs/texts"}
  tables:
    if: {type: array}
    then: {items: {$ref: "#/$defs/table"}}
    else: {$ref: "#/$defs/table"}
