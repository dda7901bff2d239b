"""The words that tables use, in English, French, Spanish and Portuguese, without accents."""


def _set(text: str) -> frozenset[str]:
    return frozenset(" ".join(phrase.split()) for phrase in text.split(","))


TOTAL = _set(
    """total, totals, totaux, totales, totais, all, all ages, total all ages, grand total,
    ensemble, tous ages, tous les ages, total general, todas las edades, todas as idades, todos,
    total geral, t o t a l"""
)
UNKNOWN = _set(
    """unknown, not stated, not known, not reported, unspecified, not specified, age unknown,
    unknown age, age not stated, missing, dk, don t know, ns, n s, nd, n d, inconnu,
    age inconnu, non declare, non declares, non precise, indetermine, desconocido, desconocida,
    edad desconocida, ignorado, ignorada, edad ignorada, idade ignorada, no declarado,
    does not know, do not know,
    no declarada, no especificado, no especificada, sin dato, desconhecido, desconhecida,
    nao declarado, nao declarada, sem declaracao, not declared, no indicado, indeterminado"""
)
SEX_WORDS = {
    "male": _set(
        """male, males, man, men, boy, boys, son, sons, brother, brothers, masculin, masculins,
        homme, hommes, garcon, garcons, fils, frere, freres, masculino, masculinos, masculina,
        hombre, hombres, varon, varones, hermanos, homem, homens, meninos, irmaos, masc"""
    ),
    "female": _set(
        """female, females, woman, women, girl, girls, daughter, daughters, sister, sisters,
        feminin, feminins, feminine, femme, femmes, fille, filles, soeur, soeurs, sœur, sœurs,
        femenino, femeninos, femenina, mujer, mujeres, hijas, hermanas, feminino, femininos,
        feminina, mulher, mulheres, meninas, filhas, irmas, fem"""
    ),
    "both": _set(
        """both, both sexes, persons, deux sexes, les deux sexes, les deux, ambos, ambos sexos,
        ambos los sexos, ambos os sexos"""
    ),
}
# M is male, unless H stands beside it.
SEX_CODES = {
    "m": "male",
    "h": "male",
    "1": "male",
    "f": "female",
    "2": "female",
    "mf": "both",
    "b": "both",
}
PARENT_WORDS = {
    "male": _set("father, fathers, paternal, pere, peres, padre, pai, pais"),
    "female": _set("mother, mothers, maternal, mere, meres, madre, madres, mae, maes"),
}

NO_ANSWER = UNKNOWN | _set(
    """niu, not in universe, not applicable, na, n a, nan, null, refused, refusal, no response,
    no answer, doesn t know, dont know, don t remember, ne sait pas, nsp, refus, manquant,
    non concerne, sans objet, non reponse, pas de reponse,
    no sabe, no responde, no aplica, sin respuesta, nao sabe,
    nao respondeu, nao se aplica, nao aplicavel, sem resposta"""
)

# Words that say whom a table is about wherever they stand in a title or a name. Those with another
# common sense are left out: "man" (the Isle of), "son" (they are), "pais" (country), "maternal".
_ADJECTIVES = {
    "male": "male, masculin, masculins, masculine, masculino, masculinos, masculina",
    "female": "female, feminin, feminins, feminine, femenino, femenina, feminino, feminina",
}
ABOUT_PEOPLE = {
    "male": _set(f"{_ADJECTIVES['male']}, males, men, hommes, hombres, varones, homens"),
    "female": _set(f"{_ADJECTIVES['female']}, females, women, femmes, mujeres, mulheres"),
}
# Women and females, in the title of a table of children, are their mothers.
ABOUT_CHILDREN = {
    "male": _set(
        """boys, sons, male children, male births, garcons, fils, hijos varones, hijos hombres,
        meninos, filhos homens, enfants de sexe masculin, filhos do sexo masculino"""
    ),
    "female": _set(
        """girls, daughters, female children, female births, filles, hijas, hijos mujeres,
        meninas, filhas, enfants de sexe feminin, filhos do sexo feminino"""
    ),
}
ABOUT_SIBLINGS = {
    "male": _set("brother, brothers, male siblings, frere, freres, hermanos varones"),
    "female": _set("sister, sisters, female siblings, soeur, soeurs, sœur, sœurs, hermanas, irmas"),
}
ABOUT_PARENTS = {
    "male": _set(
        "father, fathers, paternal, paternel, paternelle, paterna, pere, peres, padre, pai"
    ),
    "female": PARENT_WORDS["female"] | _set("maternel, maternelle, materna"),
}
RESIDENCE = {
    "urban": _set("urban, urbain, urbaine, urbains, urbaines, urbano, urbana, urbanos, urbanas"),
    "rural": _set("rural, rurale, ruraux, rurales, rurais"),
}
RESIDENCE_HEADERS = _set("residence, milieu, residencia, situacao, locality, place, pays, pais")
MARRIED = _set(
    "married, mariees, non celibataires, en union, casadas, unidas, no solteras, nao solteiras"
)
# What a round's label says of its kind. The first that fits is taken, so that a "post-census
# survey" is a survey.
INQUIRY_WORDS = {
    "dhs": _set(
        """dhs, eds, ids, endes, endesa, endsa, ends, nfhs, demographic and health,
        demographique et de sante, demografia y salud, demografica y de salud,
        demografico e de saude"""
    ),
    "mics": _set("mics, multiple indicator, indicateurs multiples, indicadores multiples"),
    "survey": _set("survey, enquete, encuesta, inquerito, pesquisa"),
    "register": _set(
        """register, registration, registered, crvs, vital, registre, etat civil, registro,
        registo, vitales, vitais"""
    ),
    "census": _set("census, phc, recensement, rgph, rgp, censo, recenseamento"),
}
MEAN = _set(
    """mean, means, average, avg, parity, parities, per woman, moyen, moyenne, moyens, parite,
    par femme, promedio, media, medio, paridez, por mujer, parturicao, por mulher"""
)
SHARE = _set(
    """percent, per cent, percentage, percentages, pct, proportion, proportions, prop, share,
    pourcentage, pourcentages, pour cent, porcentaje, porcentajes, porcentual, por ciento,
    proporcion, percentagem, porcentagem, percentual, por cento, proporcao"""
)
# Lines that offices print among the ages, and that are worked out from them.
SUMMARIES = _set(
    """median, mediane, mediana, mediano, mean age, average age, age moyen, edad media,
    edad promedio, idade media, dependency, dependance, dependencia, sex ratio,
    rapport de masculinite, indice de masculinidad, razao de sexo"""
)
RATIO = _set("ratio, rapport, razon, relacion, razao, indice, index")
BIRTH = _set("birth, born, naissance, nacimiento, nascimento")
RATE = _set("rate, rates, taux, tasa, tasas, taxa, taxas")
PROBABILITY = _set(
    """qx, nqx, q x, 5qx, probability, probabilities, quotient, quotients, probabilite,
    probabilites, probabilidad, probabilidades, probabilidade"""
)

_WOMEN = """women, number of women, no of women, total women, all women, n women, femmes,
    nombre de femmes, effectif des femmes, mujeres, numero de mujeres, mulheres,
    numero de mulheres, number of females"""
_SEX = "sex, gender, sexe, sexo"
# Databases' columns of places, which are read only if they tell the rows apart. ADM1_EN and the
# like are those of the Common Operational Datasets.
OTHER_PLACE_HEADERS = _set(
    """area name, district name, province name, state name, country or area,
    region subregion country or area"""
) | {f"adm{level} {ending}" for level in range(5) for ending in ("en", "fr", "es", "pt", "name")}
# Our name for each column, and the others that it goes by.
HEADERS = {
    name: _set(others) | {name.replace("_", " ")}
    for name, others in {
        "region": """area, district, province, state, county, lga, municipality, zone, country,
            region name, departement, commune, provincia, departamento, municipio, distrito,
            estado, regiao, uf""",
        "round": (
            "year, census, survey, census year, annee, recensement, enquete, ano, censo, ronda"
        ),
        "date": "reference date, census date, date de reference, fecha, data",
        "sex": f"""{_SEX}, sex of child, child sex, child s sex, sex of sibling, sibling sex,
            sexe de l enfant, sexo del hijo, sexo do filho""",
        "respondent_sex": """sex of respondent, respondent s sex, respondents,
            sexe du repondant, sexo del informante, sexo do informante""",
        "parent": "parents, progenitor",
        "parity": """ceb, children ever born, number of children ever born, number of children,
            children, parite, nombre d enfants, enfants nes vivants, paridez, numero de hijos,
            hijos nacidos vivos, parturicao, numero de filhos, filhos nascidos vivos""",
        "year": "round, date, time, annee, ano, fecha, data",
        "prevalence": """hiv, hiv prevalence, prevalence du vih, vih, prevalencia,
            prevalencia del vih, prevalencia do hiv""",
        "art": "art coverage, treatment, tar, tarv, couverture tar, cobertura tar, cobertura tarv",
        "pmtct": "pmtct coverage, ptme, couverture ptme, ptmi, cobertura ptmi, ptv",
        ("age"): """age group, age groups, ages, agegroup, agegrp, age grp, age in years,
            age revolu,
            age of mother, mother s age, age group of mother, age of women, age of woman,
            age group of women, age of respondent, respondent s age, respondent age,
            age at death, groupe d age, groupe d ages, groupes d age, groupes d ages,
            tranche d age, classe d age, age de la mere, edad, edades, grupo de edad,
            grupos de edad, edad de la madre, idade, grupo de idade, grupos de idade,
            grupo etario, faixa etaria, idade da mae""",
        "population": """pop, populacao residente,
            persons, people, count, number, frequency, effectif, effectifs,
            poblacion, populacao, habitantes, total population""",
        "deaths": """dead, deceased, number of deaths, count, number, frequency, deces,
            nombre de deces,
            defunciones, muertes, obitos, mortes""",
        "net_migrants": """net migration, migrants, migration, solde migratoire,
            migration nette, migracion neta, saldo migratorio""",
        "rate": """rates, mx, nmx, death rate, mortality rate, asdr, taux, taux de mortalite,
            tasa, tasa de mortalidad, taxa, taxa de mortalidade""",
        "women": _WOMEN,
        ("ever_born"): """ceb, parity, parite, paridez, parturicao,
            children ever born, born, born alive, children born, children born alive,
            enfants nes vivants, nes vivants, env, hijos nacidos vivos, nacidos vivos, hnv,
            filhos nascidos vivos, nascidos vivos, filhos tidos""",
        "dead": """cd, children dead, dead children, children died, died, deceased, deaths,
            number dead, enfants decedes, decedes, decedees, decede, decedee, hijos fallecidos,
            fallecidos, fallecida, fallecidas, hijos muertos, muertos, muerta, filhos mortos,
            filhos falecidos, mortos, falecidos, falecida, morta""",
        "surviving": """cs, children surviving, surviving children, children alive,
            children living, living children, alive, living, still alive, enfants survivants,
            survivants, en vie, encore en vie, enfants en vie, enfants encore en vie,
            hijos actualmente vivos, hijos sobrevivientes, sobrevivientes, filhos sobreviventes,
            sobreviventes, filhos vivos""",
        "births": """births last year, births in the last year, births in last 12 months,
            births in the last 12 months, births last 12 months, births in past year, bly,
            naissances, naissances des 12 derniers mois, nacimientos,
            nacimientos del ultimo ano, nascimentos, nascimentos no ultimo ano""",
        "alive": """living, surviving, number alive, en vie, vivant, vivants, vivante, vivantes,
            vivo, viva, vivos, vivas""",
        "proportion_alive": """prop alive, share alive, percent alive, percentage alive,
            proportion surviving, proportion not orphaned, proportion en vie,
            pourcentage en vie, proporcion viva, proporcion de vivos, proporcao viva,
            proporcao de vivos""",
        "mean_age": (
            "mean age at birth, mean age at childbearing, age moyen, edad media, idade media"
        ),
        "respondents": f"""number of respondents, total respondents, repondants, repondantes,
            enquetes, informantes, encuestados, entrevistados, respondentes, {_WOMEN}""",
        "sisters": "number of sisters, adult sisters, soeurs, sœurs, hermanas, irmas",
        "maternal_deaths": """pregnancy related deaths, deces maternels, muertes maternas,
            defunciones maternas, mortes maternas, obitos maternos""",
        "variable": "characteristic, caracteristique, caracteristica, variavel",
        "group": "category, groupe, categorie, modalite, grupo, categoria",
        "indicator": "index, measure, indicateur, indicador",
        "value": "valeur, valor, obs value",
        "lower_limit": """lower, lower bound, low, limite inferieure, borne inferieure,
            limite inferior""",
        "upper_limit": """upper, upper bound, high, limite superieure, borne superieure,
            limite superior""",
        "method": "methode, metodo",
        "variant": "variante",
        "source": "fuente, fonte",
        "lx": "l x, survivors, survivants, sobrevivientes, sobreviventes",
        "qx": """q x, nqx, q x n, probability of dying, quotient, quotient de mortalite,
            probabilidad de morir, probabilidad de muerte, probabilidade de morte""",
        "ex": "e x, life expectancy, esperance de vie, esperanza de vida, esperanca de vida",
        "proportion_dead": """prop dead, share dead, percent dead, percentage dead,
            proportion of children dead, proportion orphaned, percent orphaned,
            proportion de decedes, proportion d enfants decedes, proportion decedes,
            proporcion de fallecidos, proporcion de hijos fallecidos, proporcion de muertos,
            proporcao de mortos, proporcao de filhos mortos, proporcao de falecidos""",
    }.items()
}
# The columns that censuses divide a figure into.
PARTS = {
    "at home": _set(
        """at home, living at home, children living at home, in the household, in household,
        living in the household, living with mother, vivant dans le menage, dans le menage,
        viven en el hogar, en el hogar, vivem no domicilio, no domicilio"""
    ),
    "elsewhere": _set(
        """elsewhere, living elsewhere, children living elsewhere, living away, vivant ailleurs,
        ailleurs, viven en otro lugar, en otro lugar, vivem em outro lugar, em outro lugar"""
    ),
    "dead": HEADERS["dead"],
    "both alive": _set(
        """both alive, both parents alive, deux parents en vie, les deux parents en vie,
        ambos vivos, ambos padres vivos, ambos os pais vivos"""
    ),
    "only mother": _set(
        """only mother alive, mother only alive, only father dead, father only dead,
        mother alive father dead, father dead mother alive, orphelin de pere seulement,
        seule la mere en vie, solo madre viva, so mae viva"""
    ),
    "only father": _set(
        """only father alive, father only alive, only mother dead, mother only dead,
        father alive mother dead, mother dead father alive, orphelin de mere seulement,
        seul le pere en vie, solo padre vivo, so pai vivo"""
    ),
    "both dead": _set(
        """both dead, both parents dead, deux parents decedes, les deux parents decedes,
        orphelin des deux parents, ambos fallecidos, ambos padres fallecidos, ambos falecidos,
        ambos os pais falecidos"""
    ),
}
YES, NO = _set("yes, oui, si, sim"), _set("no, non, nao")
# Words round a figure's name that do not change what it is.
COUNT_OF = r"^((total|number|no|nombre|numero|effectif) )+((of|de|des|d|du) )?"
IN_THE_LAST_YEAR = (
    r" (in|during|au cours des|des|en los|nos)( the)? (last|past|previous|ultimos|12) "
    r"(12|twelve|derniers) (months|mois|meses)\b"
)
# The words that a header puts before a count to make it a mean.
MEAN_OF = r"\b(mean|average|avg|moyenn?e?s?|promedio|medi[ao]|number|no|nombre|numero|of|de|d)\b"
NOTE_STARTS = _set("source, sources, note, notes, nb, fuente, fuentes, nota, notas, fonte, fontes")
